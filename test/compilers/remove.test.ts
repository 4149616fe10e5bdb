import assert from "node:assert/strict";
import { MID, OLD, scenario, walk } from "../support/world.ts";

scenario("remove deletes nothing if one of the compilers is not installed", async (world) => {
  world.publish();
  await world.ok(`install 0.1.0 ${OLD} ${MID}`);
  await world.fails("remove 0.1.0 0.2.0", /0\.2\.0 is not installed/);
  assert.equal((await world.installed()).length, 3);
});

scenario("removing the active compiler hands over to the newest one left", async (world) => {
  world.publish();
  await world.ok(`install 0.1.0 ${OLD} ${MID}`);
  assert.equal((await world.ok("rm 0.1.0")).stdout, `Removed 0.1.0\nroc is now ${MID}\n`);
  assert.equal(await world.rocVersion(), MID);
});

scenario("removing the last compiler leaves nothing behind", async (world) => {
  world.publish();
  await world.ok(`install ${OLD} ${MID}`);
  assert.match((await world.ok(`uninstall ${OLD} ${MID} 90da19f`)).stdout, /No compiler is left/);
  assert.deepEqual([...world.contents(), ...walk(world.bin)], []);
  await world.fails("current", /no compiler is active/);
});
