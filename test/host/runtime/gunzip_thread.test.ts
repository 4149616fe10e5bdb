import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import zlib from "node:zlib";
import { decompress } from "../../../src/archive/decompress.ts";
import { DamagedArchiveError } from "../../../src/archive/errors.ts";
import { deno } from "../../../src/host/runtime/deno.ts";
import { startGunzipThread } from "../../../src/host/runtime/gunzip_thread.ts";

const SLOT = 512 * 1024;
/** Does not compress, so it takes many input slots; zeros take many output slots. */
const NOISE = createHash("shake256", { outputLength: 2_000_000 }).update("seed").digest();
const MIXED = Buffer.concat([NOISE, Buffer.alloc(9_000_000), NOISE.subarray(7)]);

async function inflate(bytes, pieceSize = 70_001) {
  async function* pieces() {
    for (let at = 0; at < bytes.length; at += pieceSize) yield bytes.subarray(at, at + pieceSize);
  }
  const thread = startGunzipThread();
  try {
    const decoder = await thread.decoder();
    assert.ok(decoder, "the thread did not start");
    const started = { ...thread, decoder: () => Promise.resolve(decoder) };
    return Buffer.concat(await Array.fromAsync(decompress("tar.gz", pieces(), started)));
  } finally {
    thread.stop();
  }
}

function onDeno(name, body) {
  if (deno) test(`the inflating thread ${name}`, body);
}

onDeno("returns every byte, whatever the size of the pieces", async () => {
  const packed = zlib.gzipSync(MIXED);
  for (const size of [1000, 192 * 1024, packed.length]) assert.ok(MIXED.equals(await inflate(packed, size)));
});

onDeno("reads several members, even where one ends with a slot", async () => {
  const members = [NOISE.subarray(0, 10), Buffer.alloc(SLOT - 10), Buffer.alloc(SLOT, 1), NOISE];
  const packed = Buffer.concat(members.map((member) => zlib.gzipSync(member)));
  assert.ok(Buffer.concat(members).equals(await inflate(packed)));
});

onDeno("passes over padding after the end", async () => {
  assert.ok(NOISE.equals(await inflate(Buffer.concat([zlib.gzipSync(NOISE), Buffer.alloc(2_000_000)]))));
});

onDeno("refuses a stream that is cut short", async () => {
  const packed = zlib.gzipSync(NOISE);
  for (const length of [192 * 1024, packed.length - 1]) {
    await assert.rejects(inflate(packed.subarray(0, length)), DamagedArchiveError);
  }
});

onDeno("refuses a stream with a changed byte", async () => {
  const packed = zlib.gzipSync(NOISE);
  packed[1_000_000] ^= 1;
  await assert.rejects(inflate(packed), DamagedArchiveError);
});
