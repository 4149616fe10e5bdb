import assert from "node:assert/strict";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

scenario("update follows a channel", async (world) => {
  world.server.release(OLD);
  await world.ok("use nightly");
  world.server.release(MID);
  await world.ok("update");
  assert.equal(await world.rocVersion(), MID);
});

scenario("a compiler chosen by its exact version stays active", async (world) => {
  world.server.release(MID);
  await world.ok(`use ${MID}`);
  world.server.release(NEW);
  assert.match((await world.ok("install nightly")).stdout, /To switch: rocup use nightly/);
  assert.equal(await world.rocVersion(), MID);
});

scenario("`use -` goes back to the compiler before, and its channel", async (world) => {
  world.publish();
  await world.ok("default nightly");
  await world.ok(`use ${OLD}`);
  assert.match((await world.ok("use -")).stdout, /db56022, following nightly/);
});

scenario("a withdrawn nightly does not move roc backwards", async (world) => {
  world.publish();
  await world.ok("default nightly");
  world.server.releases.nightlies.pop();
  await world.ok("update");
  assert.equal(await world.rocVersion(), NEW);
});
