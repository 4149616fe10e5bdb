import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { MID, scenario } from "../../support/world.ts";

/** 0.1.0 is active, and the project pins a nightly that is not installed. */
async function pinAnother(world) {
  world.publish();
  await world.ok("install");
  const main = world.app({ roc: MID });
  return main;
}

scenario("use with no version needs a pin", async (world) => {
  world.publish();
  await world.fails("use", /no project here pins one/);
});

scenario("current says when the project pins another compiler", async (world) => {
  const main = await pinAnother(world);
  assert.match(
    (await world.ok("current")).all,
    new RegExp(`^0\\.1\\.0 \\(the active.*\nnote: ${MID} is pinned by ${main}:2`),
  );
});

scenario("in auto mode, current says how to install a missing pin", async (world) => {
  await pinAnother(world);
  await world.ok("auto on");
  await world.fails("current", new RegExp(`is not installed\nhint: rocup install ${MID}`));
});

scenario("install takes the project's pin, and in auto mode current gives the reason for the choice", async (world) => {
  const main = await pinAnother(world);
  await world.ok("auto on");
  await world.ok("install");
  assert.equal((await world.json("current")).reason, `pinned by ${main}:2`);
  assert.equal((await world.json("current", { env: { ROCUP_VERSION: "stable" } })).reason, "set by ROCUP_VERSION");
});

scenario("in auto mode, roc obeys the pin inside the project alone", async (world) => {
  await pinAnother(world);
  await world.ok("auto on");
  await world.ok("install");
  assert.equal(await world.rocVersion(), MID);
  assert.equal(await world.rocVersion({ cwd: world.home }), "0.1.0");
});

scenario("auto off puts the plain link back", async (world) => {
  await pinAnother(world);
  await world.ok("auto on");
  await world.ok("auto off");
  assert.equal(path.resolve(world.bin, fs.readlinkSync(path.join(world.bin, "roc"))), world.inCache("compiler/roc"));
});

scenario("use takes the project's pin", async (world) => {
  await pinAnother(world);
  await world.ok("use");
  assert.equal(await world.rocVersion({ cwd: world.home }), MID);
});
