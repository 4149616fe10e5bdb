import assert from "node:assert/strict";
import path from "node:path";
import { MID, NEW, scenario } from "../../support/world.ts";

scenario("no command edits every project from a home folder, or from above one", async (world) => {
  world.publish();
  const file = world.app({ roc: MID }, path.join(world.home, "code/one/main.roc"));
  const before = world.read(file);
  const json = world.server.package("Json").url;
  for (const line of ["unpin --recursive", `pin ${NEW} --recursive`, "upgrade", `add ${json}`]) {
    for (const cwd of [world.home, world.base]) await world.fails(line, /no Roc project in .* itself/, { cwd });
  }
  await world.fails(`unpin --recursive ${world.home}`, /no Roc project in .* itself/);
  assert.doesNotMatch((await world.ok("unpin", { cwd: world.home })).stderr, /--recursive/);
  assert.equal(world.read(file), before);
  await world.ok("unpin --recursive code", { cwd: world.home });
  assert.doesNotMatch(world.read(file), /roc:/);
});
