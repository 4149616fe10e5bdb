import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { STAND_IN } from "../../support/stand_in.ts";
import { scenario, walk } from "../../support/world.ts";

async function linkAndCopy(world) {
  const build = world.write("roc/zig-out/bin/roc", STAND_IN, 0o755);
  world.write("roc/zig-out/bin/lib/version", "debug-1\n");
  await world.ok("link Dev roc");
  await world.ok(`link frozen ${build} --copy`);
  return build;
}

scenario("a linked build follows a rebuild, and a copied one does not", async (world) => {
  await linkAndCopy(world);
  world.write("roc/zig-out/bin/lib/version", "debug-2\n");
  assert.equal(await world.rocVersion(), "debug-2");
  await world.ok("use FROZEN");
  assert.equal(await world.rocVersion(), "debug-1");
});

scenario("local builds are listed as linked", async (world) => {
  await linkAndCopy(world);
  assert.deepEqual((await world.json("list")).map(({ name, kind }) => [name, kind]), [["Dev", "linked"], [
    "frozen",
    "linked",
  ]]);
});

scenario("update refuses a linked build", async (world) => {
  await linkAndCopy(world);
  await world.fails("update", /linked build/);
});

scenario("link refuses a name that could be a version or a path", async (world) => {
  await linkAndCopy(world);
  for (const name of ["roc", "nightly", "0.1.0", "abcdef0", "../x"]) await world.fails(`link ${name} roc`, /the name/);
});

scenario("link refuses a path that is missing, or that leads back to rocup", async (world) => {
  await linkAndCopy(world);
  await world.fails("link other nowhere", /does not exist/);
  await world.fails(`link loop ${world.bin}/roc`, /leads back to rocup/);
});

scenario("a linked build that is gone is shown so, and never becomes active", async (world) => {
  const build = await linkAndCopy(world);
  await world.ok("use FROZEN");
  fs.renameSync(build, `${build}.away`);
  assert.match((await world.ok("remove frozen")).stdout, /No compiler is left/);
  assert.match((await world.ok("list")).stdout, /\(gone\)/);
});

scenario("removing a linked build leaves its files", async (world) => {
  await linkAndCopy(world);
  await world.ok("remove dev");
  assert.deepEqual(walk(path.join(world.project, "roc")), ["zig-out/bin/lib/version", "zig-out/bin/roc"]);
});
