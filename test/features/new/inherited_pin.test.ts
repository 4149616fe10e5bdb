import assert from "node:assert/strict";
import path from "node:path";
import { publishJudges } from "../../support/judging.ts";
import { MID, NEW, scenario, walk } from "../../support/world.ts";

async function withActive(world) {
  publishJudges(world, [MID, NEW]);
  await world.ok(`install ${NEW}`);
}

const filesIn = (world, folder) => walk(path.join(world.project, folder));

scenario("a new project below a pin takes that compiler, and writes no second pin", async (world) => {
  await withActive(world);
  world.write(".roc-version", MID);
  assert.equal((await world.json("new apps/b")).version, MID);
  assert.deepEqual(filesIn(world, "apps/b"), ["main.roc"]);
});

scenario("a new project beside pinned headers gets the same pin, in its headers if it has any", async (world) => {
  await withActive(world);
  world.write("package/main.roc", `package [] { roc: "${MID}" }\n`);
  world.write("apps/README.md", "");
  assert.equal((await world.json("new apps/lib --package")).version, MID);
  assert.ok(!filesIn(world, "apps/lib").includes(".roc-version") && world.read("apps/lib/main.roc").includes(MID));
  await world.ok("new hello");
  assert.equal(world.read("hello/.roc-version"), `${MID}\n`);
  world.write(".git/HEAD", "");
  for (const line of ["new apps/b", "new apps/c", "init", "pin --check"]) await world.ok(line);
  assert.ok(!filesIn(world, ".").includes(".roc-version"));
});

scenario("a pin that would not travel with a clone is not inherited", async (world) => {
  await withActive(world);
  world.write(path.join(world.home, ".roc-version"), MID);
  world.write(".roc-version", MID);
  world.write("clone/.git/HEAD", "");
  for (const folder of [path.join(world.home, "hello"), "clone/hello"]) {
    await world.ok(["new", folder]);
    assert.equal(world.read(`${folder}/.roc-version`), `${NEW}\n`, folder);
  }
});

scenario("a project beside one that new made earlier gets the active compiler", async (world) => {
  await withActive(world);
  await world.ok("new first", { env: { ROCUP_VERSION: MID } });
  assert.equal((await world.json("new second")).version, NEW);
});

scenario("init takes the folder's pin when no compiler is active", async (world) => {
  publishJudges(world, [MID, "0.1.0"]);
  world.write(".roc-version", MID);
  assert.equal((await world.json("init")).version, MID);
  assert.deepEqual(await world.installed(), ["90da19f"]);
});
