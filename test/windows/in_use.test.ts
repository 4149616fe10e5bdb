/** Windows does not delete a program that is running. */
import assert from "node:assert/strict";
import path from "node:path";
import { NEW, walk } from "../support/world.ts";
import { fromWindows, underWine } from "./wine_world.ts";

/** Installs two compilers, and starts the one that is not active. */
async function runOne(world) {
  world.publish();
  const [, { path: program }] = await world.json(`install ${NEW} 0.1.0`);
  const folder = path.dirname(fromWindows(program));
  return { program, folder, files: walk(folder), stop: await world.keepRunning(program) };
}

const trees = (world) => walk(world.inCache("compiler")).filter((file) => file.endsWith("roc.exe"));

underWine("remove says that a running compiler is in use, and leaves it whole", async (world) => {
  const { folder, files, stop } = await runOne(world);
  await world.fails("remove 0.1.0", /in use/);
  assert.deepEqual([walk(folder), await world.installed()], [files, ["db56022", "0.1.0"]]);
  await stop();
  await world.ok("remove 0.1.0");
  assert.equal(trees(world).length, 1);
});

underWine("gc says that a running compiler is in use, and a later gc finishes", async (world) => {
  const { folder, files, stop } = await runOne(world);
  assert.match((await world.run("cache gc --max-age 0s")).stderr, /in use/);
  assert.deepEqual([walk(folder), await world.installed()], [files, ["db56022", "0.1.0"]]);
  await stop();
  await world.ok("cache gc --max-age 0s");
  assert.equal(trees(world).length, 1);
});

underWine("install --force replaces a compiler that is running", async (world) => {
  const { program, folder, files } = await runOne(world);
  const [replaced] = await world.json("install --force 0.1.0");
  assert.notEqual(replaced.path, program);
  assert.deepEqual(walk(folder), files);
});

underWine("use switches while roc is running", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} 0.1.0`);
  await world.keepRunning(path.join(world.bin, "roc.exe"));
  await world.ok("use 0.1.0");
  assert.equal(await world.rocVersion(), "0.1.0");
});
