/** Each limit, tried with rocup's memory and processor time capped. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { pipeline, Readable } from "node:stream";
import zlib from "node:zlib";
import { base58, blake3, bundle, namedByHash, paxName, tar, tarHeader } from "../support/archives.ts";
import { NEW, scenario } from "../support/world.ts";

const MiB = 2 ** 20;
const GiB = 2 ** 30;
const MEMORY_CAP = 300 * MiB;
const NEEDS = { needs: ["linux", "time"] };

/** The runtimes reserve far more address space than they use, so the cap is checked against the measured peak. */
async function capped(world, line, pattern?: RegExp) {
  const under = ["sh", "-c", 'ulimit -t 120 && exec /usr/bin/time -q -f %M -o "$0" "$@"', `${world.base}/peak`];
  const result = pattern ? await world.fails(line, pattern, { under }) : await world.ok(line, { under });
  const peak = Number(world.read(`${world.base}/peak`)) * 1024;
  assert.ok(peak > 0 && peak < MEMORY_CAP, `the peak was ${Math.round(peak / MiB)} MiB`);
  if (pattern) assert.deepEqual(world.contents(), []);
  return result;
}

/** Concatenated frames or members make a huge stream out of a few bytes. */
const repeated = (piece: Buffer, times: number) => Buffer.concat(Array(times).fill(piece));
const zeros = Buffer.alloc(16 * MiB);

scenario("a download past 2 GiB is refused before any of it is read", async (world) => {
  world.server.release(NEW);
  const { url } = world.server.package("Huge");
  world.server.intercept = (request, response) => {
    if (!/signed|Huge/.test(request.url)) return false;
    response.writeHead(200, { "content-length": 2 * GiB + 1 }).write("x");
    return true;
  };
  for (const line of ["install nightly", `fetch ${url}`]) {
    await capped(world, line, /past the limit of 2 GiB for a download/);
  }
}, NEEDS);

scenario("a download with no stated length is stopped at 2 GiB", async (world) => {
  // Skippable zstd frames unpack to nothing, so no other limit comes first.
  const { url } = world.server.package("Endless");
  const frame = Buffer.concat([Buffer.from("502a4d18f8ff0f00", "hex"), Buffer.alloc(MiB - 8)]);
  world.server.intercept = (_, response) => {
    pipeline(
      Readable.from((function* () {
        while (true) yield frame;
      })()),
      response,
      () => {},
    );
    return true;
  };
  await capped(world, `fetch ${url}`, /past the limit of 2 GiB for a download/);
}, { needs: [...NEEDS.needs, "long run"] });

const claiming = (size) => Buffer.concat([tarHeader({ name: "top/roc", size }), zeros]);

scenario("a compiler past 4 GiB is refused at the entry that says so", async (world) => {
  world.server.release(NEW, { archive: zlib.gzipSync(claiming(4 * GiB + 1)) });
  await capped(world, "install nightly", /past the limit of 4 GiB for an unpacked compiler/);
}, NEEDS);

scenario("a package past 1 GiB is refused at the entry that says so", async (world) => {
  const { url } = world.server.serve(namedByHash(zlib.zstdCompressSync(claiming(GiB + 1))));
  await capped(world, `fetch ${url}`, /past the limit of 1 GiB for an unpacked package/);
}, NEEDS);

scenario("hard links count toward a package's size, since they become copies where links fail", async (world) => {
  const links = Array.from({ length: 64 }, (_, n) => ({ name: `link${n}`, type: "1", link: "a" }));
  await capped(world, `fetch ${world.server.serve(bundle([{ name: "a", body: zeros }, ...links])).url}`, /1 GiB/);
}, NEEDS);

scenario("a bomb of padding is stopped", async (world) => {
  const { url } = world.server.serve(namedByHash(repeated(zlib.zstdCompressSync(zeros), 4096)));
  await capped(world, `fetch ${url}`, /past the limit of 1 GiB/);
}, { needs: [...NEEDS.needs, "long run"] });

scenario("a highly compressed compiler unpacks in little memory", async (world) => {
  const script = "#!/bin/sh\n";
  const start = [
    tarHeader({ name: "top/roc", body: script }),
    Buffer.from(script.padEnd(512, "\0")),
    tarHeader({ name: "top/big", size: 400 * MiB }),
  ];
  const gzip = zlib.gzipSync;
  const archive = Buffer.concat([gzip(Buffer.concat(start)), repeated(gzip(zeros), 26)]);
  // Padding makes the download large enough to be decoded on a second thread.
  for (const padding of [Buffer.alloc(0), zeros]) {
    world.server.release(NEW, { archive: Buffer.concat([archive, padding]) });
    await capped(world, "install nightly --force");
  }
}, NEEDS);

scenario("an archive past 100,000 entries is refused", async (world) => {
  const { url } = world.server.serve(
    namedByHash(zlib.zstdCompressSync(repeated(tarHeader({ name: "d/", type: "5" }), 100_001))),
  );
  await capped(world, `fetch ${url}`, /past the limit of 100,000 entries/);
}, NEEDS);

scenario("an archive of endless names is refused", async (world) => {
  const zstd = zlib.zstdCompressSync;
  const longName = tar([paxName("n/".repeat(500)), { name: "x", type: "5" }]).subarray(0, -1024);
  await capped(
    world,
    `fetch ${world.server.serve(namedByHash(zstd(repeated(longName, 17_000)))).url}`,
    /16 MiB for the names/,
  );
}, { needs: [...NEEDS.needs, "long run"] });

scenario("an archive of endless empty frames is refused", async (world) => {
  const skippable = Buffer.from("502a4d1800000000", "hex");
  await capped(
    world,
    `fetch ${world.server.serve(namedByHash(repeated(skippable, 20_001))).url}`,
    /20,000 zstd frames/,
  );
}, NEEDS);

scenario("a zstd frame of endless empty blocks is refused", async (world) => {
  const frame = Buffer.concat([Buffer.from("28b52ffd0000", "hex"), Buffer.alloc(3 * 1_000_001)]);
  await capped(world, `fetch ${world.server.serve(namedByHash(frame)).url}`, /1,000,000 zstd blocks/);
}, { needs: [...NEEDS.needs, "long run"] });

const filler = "# filler\n".repeat(MiB / 8);

scenario("a header past 1 MiB is refused", async (world) => {
  world.write("main.roc", `app [] {\n${filler}}`);
  for (const line of ["fetch", "tree", "run version"]) {
    await capped(world, line, /main\.roc is past the limit of 1 MiB/);
  }
}, NEEDS);

scenario("a long file with a header under 1 MiB is read", async (world) => {
  world.write("main.roc", `app [] {\n${filler.slice(0, 900_000)}\n}\n${filler}`);
  fs.truncateSync(`${world.project}/main.roc`, 10 * GiB);
  await capped(world, "fetch");
}, NEEDS);

scenario("a pin file past 1 MiB is refused", async (world) => {
  world.write(".roc-version", filler);
  await capped(world, "run version", /\.roc-version is past the limit of 1 MiB/);
}, NEEDS);

scenario("a settings file past 1 MiB is refused", async (world) => {
  world.write(world.settings, filler);
  await capped(world, "install", /config\.toml is past the limit of 1 MiB/);
}, NEEDS);

scenario("a graph past 10,000 packages is refused before they are downloaded", async (world) => {
  const urls = Array.from({ length: 10_001 }, (_, n) => `a:"${world.server.url}/${base58(blake3(String(n)))}"`);
  world.write("main.roc", `app [] {${urls.join(",")}}`);
  await capped(world, "fetch", /past the limit of 10,000 packages/);
  assert.deepEqual(world.server.take(), []);
}, NEEDS);
