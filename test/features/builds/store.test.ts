import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { blake3 } from "../../support/archives.ts";
import { rocPackage } from "../../support/caches.ts";
import { NEW, scenario, walk } from "../../support/world.ts";

const hash = (text) => blake3(text).toString("base64url");

const edited = 'app [main!] { roc: "0.1.0" }';

async function putTwo(world) {
  const main = world.write("main.roc", 'app [] { roc: "0.1.0" }');
  const util = world.write("lib/Util.roc", "one");
  const artifact = randomBytes(600_000);
  await world.ok("cache build put main.roc lib/Util.roc", { stdin: artifact });
  await world.ok("cache build put main.roc main.roc", { stdin: "" });
  return { main, util, artifact };
}

scenario("an artifact is stored under the hash of its source's contents, with no request", async (world) => {
  const { main, artifact } = await putTwo(world);
  assert.ok(artifact.equals(fs.readFileSync(world.inCache("build", hash(main), "0.1.0", hash("one")))));
  assert.deepEqual(world.server.take(), []);
});

scenario("an artifact survives an edit of the main file, and another path to it", async (world) => {
  const { artifact } = await putTwo(world);
  world.write("main.roc", edited);
  fs.symlinkSync(world.project, path.join(world.base, "alias"));
  assert.ok(artifact.equals((await world.ok("cache build get ../alias/main.roc lib/Util.roc --roc v0.1.0")).bytes));
  assert.deepEqual(world.server.take(), []);
});

scenario("status says which sources have an artifact", async (world) => {
  const { main, util } = await putTwo(world);
  world.write("main.roc", edited);
  assert.deepEqual(await world.json("cache build status main.roc"), [
    { file: util, hash: hash("one"), cached: true },
    { file: main, hash: hash(edited), cached: false },
  ]);
  assert.deepEqual(world.server.take(), []);
});

scenario("get finds nothing for another compiler", async (world) => {
  await putTwo(world);
  const miss = await world.run(`cache build get main.roc lib/Util.roc --roc ${NEW}`);
  assert.deepEqual([miss.status, miss.stdout], [1, ""]);
  assert.deepEqual(world.server.take(), []);
});

scenario("prune deletes the artifacts of contents that no source has", async (world) => {
  const { main } = await putTwo(world);
  world.write("main.roc", edited);
  assert.match((await world.ok("cache build prune main.roc")).stdout, /Pruned 1 artifact,/);
  assert.deepEqual(walk(world.inCache("build")), [`${hash(main)}/0.1.0/${hash("one")}`]);
  assert.deepEqual(world.server.take(), []);
});

scenario("a missing source, or a compiler that is no version, is refused", async (world) => {
  world.write("main.roc", edited);
  await world.fails("cache build get main.roc Nope.roc", /there is no file/);
  await world.fails("cache build status main.roc --roc ../../x", /is not a version/);
});

scenario("a package's sources keep their artifacts with the package, and prune leaves those", async (world) => {
  const json = world.server.package("Json");
  world.app({ json: json.url });
  const [{ path: src }] = await world.json("fetch");
  await world.ok(`cache build put main.roc ${src}/main.roc --roc ${NEW}`, { stdin: "compiled" });
  assert.deepEqual(walk(path.join(src, "../build")), [`db56022/${hash(world.read(`${src}/main.roc`))}`]);
  await world.ok("cache build prune main.roc --roc db56022");

  world.app({}, "other/main.roc");
  const view = world.inCache("packages", json.hash, "main.roc");
  assert.equal(
    (await world.ok(`cache build get other/main.roc ${view} --roc release-fast-db56022a`)).stdout,
    "compiled",
  );
});

scenario("prune spares the artifacts of a path dependency, and of a package that roc downloaded", async (world) => {
  world.app({ util: "../util/main.roc" }, "app/main.roc");
  const sources = [
    world.write("util/main.roc", "package [U] {}"),
    path.join(rocPackage(world, "a").folder, "main.roc"),
  ];
  for (const source of sources) await world.ok(`cache build put app/main.roc ${source} --roc 0.1.0`);
  assert.deepEqual((await world.json("cache build prune app/main.roc --roc 0.1.0")).removed, []);
  for (const source of sources) await world.ok(`cache build get app/main.roc ${source} --roc 0.1.0`);
});
