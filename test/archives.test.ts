import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import zlib from "node:zlib";
import { decompress } from "../src/archive/decompress.ts";
import { refuseSparse } from "../src/archive/sparse.ts";
import { bundle, members, namedByHash, paxName, tar, tarHeader } from "./support/archives.ts";
import { TARGET } from "./support/server.ts";
import { standInMembers } from "./support/stand_in.ts";
import { NEW, scenario, walk } from "./support/world.ts";

const MAIN = { name: "main.roc", body: "package [] {}" };

async function* chunksOf(bytes: Buffer, step: number) {
  for (let at = 0; at < bytes.length; at += step) yield bytes.subarray(at, at + step);
}

async function decoded(format, bytes: Buffer, step = 50_000): Promise<Buffer> {
  return Buffer.concat(await Array.fromAsync(decompress(format, chunksOf(bytes, step))));
}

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
  await assert.rejects(decoded("tar.zst", Buffer.concat([bytes, Buffer.from("trailing")])), /not zstd data/);
});

scenario(
  "a cut or damaged package is refused even when its hash is right, and one in two frames is whole",
  async (world) => {
    const plain = tar([MAIN, { name: "blob", body: randomBytes(200_000) }]);
    const zstd = zlib.zstdCompressSync;
    const old = bundle([MAIN], "tar.br");
    const broken = [
      namedByHash(zstd(plain).subarray(0, -1)),
      namedByHash(zstd(plain.subarray(0, 100_000))),
      namedByHash(zstd(plain.subarray(0, 1024))),
      namedByHash(zstd(Buffer.alloc(2048, "x"))),
      { ...old, bytes: old.bytes.subarray(0, -1) },
    ].map((archive) => world.server.serve(archive).url);
    const { stderr } = await world.fails(["fetch", ...broken], /damaged/);
    assert.equal(stderr.match(/^error: .*the archive is damaged/gm).length, broken.length, stderr);
    assert.deepEqual(world.contents(), []);

    const split = world.server.serve(
      namedByHash(Buffer.concat([zstd(plain.subarray(0, 1024)), zstd(plain.subarray(1024))])),
    );
    const [{ path: src }] = await world.json(`fetch ${split.url}`);
    assert.equal(fs.statSync(path.join(src, "blob")).size, 200_000);
  },
);

scenario("an entry that leaves its folder refuses the whole archive", async (world) => {
  const victim = world.write(path.join(world.base, "victim"), "untouched");
  const link = (name, target) => ({ name, type: "2", link: target });
  const attacks = [
    [{ name: "../../../../../../victim", body: "x" }],
    [paxName(victim), { name: "innocent", body: "x" }],
    [{ name: "a\\..\\..\\victim", body: "x" }],
    [{ name: "C:/victim", body: "x" }],
    [link("out", world.base), { name: "out/victim", body: "x" }],
    [link("out", "../../victim")],
    [link("here", "."), link("out", "here/..")],
    [link("a", "b"), { name: "a/through", body: "x" }],
    [{ name: "hard", type: "1", link: "../victim" }],
    [{ name: "hard", type: "1", link: "absent" }],
    [link("soft", "main.roc"), { name: "hard", type: "1", link: "soft" }],
    [{ name: "device", type: "3" }],
    [{ name: "main.roc/child", body: "x" }],
  ];
  for (const format of ["tar.zst", "tar.gz"]) {
    const urls = attacks.map((entries) => world.server.serve(bundle([MAIN, ...entries], format)).url);
    const { stderr } = await world.fails(["fetch", ...urls], /unsafe/);
    assert.equal(stderr.match(/^error: .*the archive is unsafe/gm).length, attacks.length, stderr);
  }
  // A compiler's top folder is dropped, so one `..` already leaves it.
  world.server.release(NEW, { members: [...standInMembers(NEW, TARGET), link("top/out", "../other")] });
  await world.fails("install nightly", /is a link that leaves its folder/);
  assert.equal(world.read(victim), "untouched");
  assert.deepEqual(world.contents(), []);
  assert.deepEqual(fs.readdirSync(world.base).sort(), ["home", "project", "victim"]);
});

scenario("of a mode only the executable bit is kept, under the umask", async (world) => {
  const modes = { setuid: 0o4755, open: 0o777, shut: 0, plain: 0o666 };
  const files = Object.entries(modes).map(([name, mode]) => ({ name: `d/${name}`, mode }));
  const { url } = world.server.serve(bundle([MAIN, { name: "d/", type: "5", mode: 0 }, ...files]));
  const [{ path: src }] = await world.json(`fetch ${url}`, { under: ["sh", "-c", 'umask 027 && exec "$@"', "sh"] });
  const found = ["", ...Object.keys(modes)].map((name) =>
    (fs.statSync(path.join(src, "d", name)).mode & 0o7777).toString(8)
  );
  assert.deepEqual(found, ["750", "750", "750", "640", "640"]);
});

scenario("long, non-ASCII and ./ names unpack, as do links that stay inside", async (world) => {
  const [pax, gnu] = [`${"p".repeat(120)}/grüße.roc`, `${"g".repeat(150)}.roc`];
  const entries = [
    { name: "./", type: "5" },
    ...members({ "./main.roc": "package [] {}", "日本語.roc": "first" }),
    paxName(pax),
    { name: "cut", body: "pax" },
    { name: "././@LongLink", type: "L", body: `${gnu}\0` },
    { name: "cut", body: "gnu" },
    { name: "日本語.roc", body: "second" },
    { name: "hard", type: "1", link: "./main.roc" },
    { name: "lib/soft", type: "2", link: "../main.roc" },
  ];
  const names = ["main.roc", "日本語.roc", pax, gnu, "hard"];
  // Today's compiler makes no symlinks, and the alphas do.
  for (const [format, expected] of [["tar.zst", names], ["tar.br", [...names, "lib/soft"]]]) {
    const [{ path: src }] = await world.json(`fetch ${world.server.serve(bundle(entries, format)).url}`);
    assert.deepEqual(walk(src), expected.toSorted());
    assert.deepEqual([pax, gnu, "日本語.roc"].map((name) => world.read(path.join(src, name))), [
      "pax",
      "gnu",
      "second",
    ]);
  }
  await world.ok("cache verify");
});

scenario("a compiler packed by the system's tar installs, with or without a top folder", async (world) => {
  for (const { name, body, mode } of standInMembers(NEW, TARGET)) world.write(name, body, mode);
  fs.symlinkSync("lib", path.join(world.project, "top/darwin"));
  world.write("._top", "metadata that macOS adds");
  for (const words of [["._top", "top"], ["-C", "top", "."]]) {
    const { bytes } = await world.exec(["tar", "-czf", "-", ...words]);
    world.server.releases.nightlies = [];
    world.server.release(NEW, { archive: bytes });
    await world.ok("install nightly --force");
    const tree = path.dirname(fs.realpathSync(world.inCache("compiler/roc")));
    assert.equal(world.read(path.join(tree, "darwin/version")), `${NEW}\n`);
  }
}, { needs: ["tar"] });

scenario("a sparse entry is refused, not unpacked without its holes", async (world) => {
  fs.truncateSync(world.write("holes", "start"), 2 ** 20);
  for (const format of ["gnu", "pax"]) {
    const { bytes } = await world.exec(["tar", `--format=${format}`, "--sparse", "-cf", "-", "holes"]);
    await world.fails(
      `fetch ${world.server.serve(namedByHash(zlib.zstdCompressSync(bytes))).url}`,
      /holds a sparse file/,
    );
  }
  assert.deepEqual(world.contents(), []);
}, { needs: ["linux"] });

test("a sparse header is found however the stream is cut into chunks", async () => {
  const bytes = Buffer.concat([Buffer.alloc(1024), tarHeader({ name: "x", type: "S" }).fill("ustar  \0", 257, 265)]);
  for (const step of [1, 100, 511, 512, 700, 1200]) {
    await assert.rejects(Array.fromAsync(refuseSparse(chunksOf(bytes, step))), /sparse/);
  }
});
