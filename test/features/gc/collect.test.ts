import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { base58, blake3 } from "../../support/archives.ts";
import { after, artifactFolder, rocPackage } from "../../support/caches.ts";
import { collect, listed } from "../../support/collecting.ts";
import { MID, NEW, OLD, scenario, walk } from "../../support/world.ts";

scenario("a dry run lists what the real run deletes, and changes nothing", async (world) => {
  await world.ok(`fetch ${world.server.package("A").url}`);
  rocPackage(world, "b");
  const snapshot = () => walk(world.cache).map((file) => [file, fs.statSync(world.inCache(file)).mtimeMs]);
  const before = snapshot();
  const planned = await world.json("cache gc --max-age 0s --dry-run");
  assert.match((await world.ok("cache gc --max-age 0s --dry-run")).stdout, /Would free \d+ B in 2 entries/);
  assert.deepEqual(snapshot(), before);
  assert.deepEqual(await world.json("cache gc --max-age 0s"), planned);
  assert.equal(planned.freedBytes, planned.removed[0].bytes + planned.removed[1].bytes);
});

scenario("gc --quiet deletes, and prints nothing", async (world) => {
  await world.ok(`fetch ${world.server.package("A").url}`);
  rocPackage(world, "c");
  assert.equal((await world.ok("cache gc --max-age 0s --quiet")).all, "");
  assert.deepEqual(world.contents(), []);
});

scenario("clean spares only the active compiler", async (world) => {
  world.publish();
  world.app({ json: world.server.package("Json").url, roc: "0.1.0" });
  for (const line of [`install ${OLD} ${NEW} ${MID} 0.1.0`, "fetch"]) await world.ok(line);
  artifactFolder(world, OLD);
  await world.ok("cache clean");
  assert.deepEqual(Object.keys(await listed(world)), ["123c5d7"]);
  assert.equal(await world.rocVersion(), OLD);
});

scenario(
  "strays at every level, and their targets, are left alone, even when the cache root is the home folder",
  async (world) => {
    world.cache = world.home;
    world.env.ROCUP_CACHE_DIR = world.home;
    world.publish();
    const [current, old] = [world.server.package("Json"), world.server.package("Old", {}, "tar.br")];
    for (const line of ["install nightly 0.1.0", `fetch ${current.url} ${old.url}`]) await world.ok(line);
    await world.ok(`cache build put ${world.app({})} main.roc`);
    artifactFolder(world, OLD);

    const outside = path.join(world.base, "outside");
    const hash = base58(blake3("linked"));
    for (const file of ["main.roc", `${hash}/main.roc`, "mod/x"]) world.write(path.join(outside, file), "precious");
    const entryFolder = new RegExp(`${current.hash}|${old.hash}|\\.files/.|${OLD}/.|^\\.local`);
    const folders = new Set([
      "",
      ...walk(world.home).flatMap((file) => file.split("/").map((_, n, all) => all.slice(0, n).join("/"))),
    ]);
    const strays = [...folders].filter((folder) => !entryFolder.test(folder)).map((folder) =>
      path.join(folder, "stray.txt")
    );
    strays.push(
      "packages/notes/main.roc",
      `packages/notes/${old.hash}/main.roc`,
      `packages/${base58(blake3("photos"))}/holiday.jpg`,
      "build/release/app.o",
      "compiler/.files/0123456789abcdef/roc",
      "compiler/notes/roc",
      "1.20.1/mod/my.jar",
      "compat-shims/src/a.c",
      `${MID}/src/main.zig`,
      `${MID}/README.md`,
      "deadbeef00/mod/x",
    );
    for (const stray of strays) world.write(world.inCache(stray), "mine");
    const links = [`packages/${hash}`, "packages/example.com", "compiler/mine", "debug-1234567", `build/${old.hash}`];
    // Links inside an entry go with it, but are not followed.
    for (const link of [...links, `packages/${current.hash}/link`]) fs.symlinkSync(outside, world.inCache(link));

    assert.equal((await collect(world, "--max-age 0s", after(2))).length, 5);
    await world.ok("cache clean");
    for (const stray of [...strays, ...links]) assert.ok(fs.lstatSync(world.inCache(stray)), stray);
    assert.equal(walk(outside).length, 3);
    assert.equal(await world.rocVersion(), NEW);
  },
);
