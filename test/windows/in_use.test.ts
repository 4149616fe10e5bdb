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
  const contents = () => walk(folder).filter((file) => !file.startsWith(".rocup-"));
  const before = contents();
  return { program, assertWhole: () => assert.deepEqual(contents(), before), stop: await world.keepRunning(program) };
}

const trees = (world) => walk(world.inCache("compiler")).filter((file) => file.endsWith("roc.exe"));

for (const [line, later] of [["remove 0.1.0", "cache gc"], ["cache gc --max-age 0s", "cache gc --max-age 0s"]]) {
  underWine(`${line} says that a running compiler is in use and leaves it whole, for a later gc`, async (world) => {
    const { assertWhole, stop } = await runOne(world);
    assert.match((await world.ok(line)).stderr, /in use/);
    assertWhole();
    await stop();
    await world.ok(later);
    assert.deepEqual([trees(world).length, await world.installed()], [1, ["db56022"]]);
  });
}

underWine("install --force replaces a compiler that is running", async (world) => {
  const { program, assertWhole } = await runOne(world);
  const [replaced] = await world.json("install --force 0.1.0");
  assert.notEqual(replaced.path, program);
  assertWhole();
});

underWine("use switches while roc is running", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} 0.1.0`);
  await world.keepRunning(path.join(world.bin, "roc.exe"));
  await world.ok("use 0.1.0");
  assert.equal(await world.rocVersion(), "0.1.0");
});
