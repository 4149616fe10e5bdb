import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import { bundle, members, namedByHash, paxName, tar } from "../../support/archives.ts";
import { TARGET } from "../../support/server.ts";
import { standInMembers } from "../../support/stand_in.ts";
import { endToEnd, NEW, walk } from "../../support/world.ts";

const MAIN = { name: "main.roc", body: "package [] {}" };

endToEnd("a cut or damaged package is refused even when its hash is right", async (world) => {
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
});

endToEnd("a package in two zstd frames is whole", async (world) => {
  const plain = tar([MAIN, { name: "blob", body: randomBytes(200_000) }]);
  const zstd = zlib.zstdCompressSync;
  const split = world.server.serve(
    namedByHash(Buffer.concat([zstd(plain.subarray(0, 1024)), zstd(plain.subarray(1024))])),
  );
  const [{ path: src }] = await world.json(`fetch ${split.url}`);
  assert.equal(fs.statSync(path.join(src, "blob")).size, 200_000);
});

endToEnd("a package with an entry that leaves its folder is refused whole", async (world) => {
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
  assert.equal(world.read(victim), "untouched");
  assert.deepEqual(world.contents(), []);
  assert.deepEqual(fs.readdirSync(world.base).sort(), ["home", "project", "victim"]);
});

endToEnd("a compiler with a link that leaves its folder is refused", async (world) => {
  const link = (name, target) => ({ name, type: "2", link: target });
  // A compiler's top folder is dropped, so one `..` already leaves it.
  world.server.release(NEW, { members: [...standInMembers(NEW, TARGET), link("top/out", "../other")] });
  await world.fails("install nightly", /is a link that leaves its folder/);
  assert.deepEqual(world.contents(), []);
});

endToEnd("of a mode only the executable bit is kept, under the umask", async (world) => {
  const modes = { setuid: 0o4755, open: 0o777, shut: 0, plain: 0o666 };
  const files = Object.entries(modes).map(([name, mode]) => ({ name: `d/${name}`, mode }));
  const { url } = world.server.serve(bundle([MAIN, { name: "d/", type: "5", mode: 0 }, ...files]));
  const [{ path: src }] = await world.json(`fetch ${url}`, { under: ["sh", "-c", 'umask 027 && exec "$@"', "sh"] });
  const found = ["", ...Object.keys(modes)].map((name) =>
    (fs.statSync(path.join(src, "d", name)).mode & 0o7777).toString(8)
  );
  assert.deepEqual(found, ["750", "750", "750", "640", "640"]);
});

endToEnd("long, non-ASCII and ./ names unpack, as do links that stay inside", async (world) => {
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

endToEnd("a compiler packed by the system's tar installs, with or without a top folder", async (world) => {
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

endToEnd("a sparse entry is refused, not unpacked without its holes", async (world) => {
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
