import assert from "node:assert/strict";
import { holdCache } from "../../support/collecting.ts";
import { trees } from "../../support/trees.ts";
import { scenario } from "../../support/world.ts";

scenario("remove waits until no other rocup is adding to the cache", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  const holder = await holdCache(world);
  const { child, saw, done } = world.begin("remove 0.1.0");
  // Any output ends the wait, so that a command which does not wait fails at once.
  await saw(/./);
  assert.deepEqual([child.exitCode, trees(world).length], [null, 1]);

  await holder.release();
  const { status, stderr } = await done;
  assert.match(stderr, /Waiting for another rocup to finish using the cache/);
  assert.deepEqual([status, trees(world)], [0, []]);
});
