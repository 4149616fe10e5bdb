import assert from "node:assert/strict";
import { createHash, randomBytes } from "node:crypto";
import { test } from "node:test";
import zlib from "node:zlib";
import { decompress } from "../../../src/system/archive/decompress.ts";
import { refuseSparse } from "../../../src/system/archive/sparse.ts";
import { tarHeader } from "../../support/archives.ts";

async function* chunksOf(bytes: Buffer, step: number) {
  for (let at = 0; at < bytes.length; at += step) yield bytes.subarray(at, at + step);
}

async function decoded(format, bytes: Buffer, step = 50_000, job?): Promise<Buffer> {
  return Buffer.concat(await Array.fromAsync(decompress(format, chunksOf(bytes, step), job)));
}

/** Claims that the input is large, so that Deno decodes it in a worker. */
const largeJob = () => ({ inputBytes: 2 ** 30, signal: new AbortController().signal });

test("a stream cut anywhere is refused, in every format", async () => {
  const plain = Buffer.from(randomBytes(200_000).toString("hex"));
  const fast = { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 1 } };
  const streams = {
    "tar.zst": zlib.zstdCompressSync(plain),
    "tar.br": zlib.brotliCompressSync(plain, fast),
    "tar.gz": zlib.gzipSync(plain),
  };
  for (const [format, bytes] of Object.entries(streams)) {
    assert.ok(plain.equals(await decoded(format, bytes)), format);
    for (const length of [3, 10, bytes.length >> 1, bytes.length - 4, bytes.length - 1]) {
      await assert.rejects(
        decoded(format, bytes.subarray(0, length)),
        /the archive is damaged/,
        `${format} cut to ${length}`,
      );
    }
  }
});

test("every zstd frame is decoded, and skippable ones are skipped", async () => {
  const skippable = Buffer.from("532a4d1803000000616263", "hex");
  const checked = { params: { [zlib.constants.ZSTD_c_checksumFlag]: 1 } };
  const pieces = [Buffer.from("one"), Buffer.alloc(0), Buffer.alloc(300_000, "2"), randomBytes(1000)];
  const bytes = Buffer.concat(pieces.flatMap((piece) => [zlib.zstdCompressSync(piece, checked), skippable]));
  for (const step of [1, 7, 50_000]) assert.ok(Buffer.concat(pieces).equals(await decoded("tar.zst", bytes, step)));
});

test("bytes after the last zstd frame are refused", async () => {
  const bytes = zlib.zstdCompressSync(Buffer.from("one"));
  await assert.rejects(decoded("tar.zst", Buffer.concat([bytes, Buffer.from("trailing")])), /not zstd data/);
});

test("a sparse header is found however the stream is cut into chunks", async () => {
  const bytes = Buffer.concat([Buffer.alloc(1024), tarHeader({ name: "x", type: "S" }).fill("ustar  \0", 257, 265)]);
  for (const step of [1, 100, 511, 512, 700, 1200]) {
    await assert.rejects(Array.fromAsync(refuseSparse(chunksOf(bytes, step))), /sparse/);
  }
});

/** Noise does not compress, so it takes many chunks of input; zeros take many chunks of output. */
const NOISE = createHash("shake256", { outputLength: 2_000_000 }).update("seed").digest();

test("every byte comes back, whatever the size of the chunks", async () => {
  const plain = Buffer.concat([NOISE, Buffer.alloc(9_000_000), NOISE.subarray(7)]);
  for (const [format, bytes] of [["tar.gz", zlib.gzipSync(plain)], ["tar.zst", zlib.zstdCompressSync(plain)]]) {
    for (const step of [5000, 128 * 1024 + 3, bytes.length]) {
      assert.ok(plain.equals(await decoded(format, bytes, step)), `${format} in chunks of ${step}`);
    }
  }
});

test("every gzip member is decoded, and padding after the last is passed over", async () => {
  const members = [NOISE.subarray(0, 10), Buffer.alloc(256 * 1024 - 10), Buffer.alloc(256 * 1024, 1), NOISE];
  const bytes = Buffer.concat([...members.map((member) => zlib.gzipSync(member)), Buffer.alloc(200_000)]);
  assert.ok(Buffer.concat(members).equals(await decoded("tar.gz", bytes)));
});

test("a gzip stream with a changed byte is refused", async () => {
  const bytes = zlib.gzipSync(NOISE);
  bytes[1_000_000] ^= 1;
  await assert.rejects(decoded("tar.gz", bytes), /the archive is damaged/);
});

test("a large input gives the same bytes and the same errors as a small one", async () => {
  const plain = Buffer.concat([NOISE, Buffer.alloc(9_000_000), NOISE.subarray(7)]);
  for (const [format, bytes] of [["tar.gz", zlib.gzipSync(plain)], ["tar.zst", zlib.zstdCompressSync(plain)]]) {
    const padding = format === "tar.gz" ? Buffer.alloc(3_000_000) : Buffer.alloc(0);
    const twice = await decoded(format, Buffer.concat([bytes, bytes, padding]), 50_000, largeJob());
    assert.ok(Buffer.concat([plain, plain]).equals(twice), format);
    for (const damaged of [bytes.subarray(0, -1), Buffer.from(bytes).fill(255, 4, 200)]) {
      await assert.rejects(decoded(format, damaged, 50_000, largeJob()), /the archive is damaged/, format);
    }
  }
});

test("two large inputs can be decoded at once", async () => {
  const bytes = zlib.gzipSync(NOISE);
  const outputs = await Promise.all([1, 2].map(() => decoded("tar.gz", bytes, 50_000, largeJob())));
  assert.ok(outputs.every((output) => NOISE.equals(output)));
});

test("a large input is not read far ahead of a slow reader", async () => {
  let taken = 0;
  async function* input() {
    for await (const chunk of chunksOf(zlib.gzipSync(Buffer.concat(Array(5).fill(NOISE)), { level: 0 }), 50_000)) {
      taken++;
      yield chunk;
    }
  }
  for await (const _ of decompress("tar.gz", input(), largeJob())) {
    await new Promise((resolve) => setTimeout(resolve, 300));
    break;
  }
  assert.ok(taken < 60, `it took ${taken} of 200 chunks`);
});
