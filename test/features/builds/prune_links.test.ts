import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { scenario, walk } from "../../support/world.ts";

scenario("prune deletes nothing through a link that leads out of the cache", async (world) => {
  world.app({ roc: "0.1.0" });
  await world.ok("cache build put main.roc main.roc");
  const [artifact] = walk(world.inCache("build"));
  const [folder, outside] = [path.dirname(world.inCache("build", artifact)), path.join(world.base, "outside")];
  fs.renameSync(folder, outside);
  fs.symlinkSync(outside, folder);
  fs.appendFileSync(path.join(world.project, "main.roc"), "more = 1\n");

  assert.deepEqual((await world.json("cache build prune main.roc")).removed, []);
  assert.deepEqual(walk(outside), [path.basename(artifact)]);
});
