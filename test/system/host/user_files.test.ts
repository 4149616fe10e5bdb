/** Whether a file may be edited is for the system to say. Its mode bits leave out root and groups. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { ALICE, AS_ROOT, BOB, TEAM, user } from "../../support/users.ts";
import { scenario } from "../../support/world.ts";

/** A project of Alice's, as a container would have it mounted. */
function projectOfAlice(world, { folder, file }) {
  world.publish();
  const main = world.app({});
  for (const [place, mode] of [[world.project, folder], [main, file]]) {
    fs.chownSync(place, ALICE, TEAM);
    fs.chmodSync(place, mode);
  }
  return main;
}

scenario("root pins in another user's folder, and the file stays that user's", async (world) => {
  const main = projectOfAlice(world, { folder: 0o755, file: 0o644 });
  await world.ok("pin 0.1.0");
  assert.match(world.read(main), /roc: "0\.1\.0"/);
  assert.equal(fs.statSync(main).uid, ALICE);
}, AS_ROOT);

scenario("a member of the file's group pins it", async (world) => {
  const main = projectOfAlice(world, { folder: 0o775, file: 0o664 });
  await world.ok("pin 0.1.0", user(world, BOB));
  assert.match(world.read(main), /roc: "0\.1\.0"/);
}, AS_ROOT);

scenario("pin leaves a file that the user may not write, even in a folder that they may", async (world) => {
  const main = projectOfAlice(world, { folder: 0o775, file: 0o644 });
  await world.fails("pin 0.1.0", /permission denied/, user(world, BOB));
  assert.doesNotMatch(world.read(main), /roc:/);
}, AS_ROOT);
