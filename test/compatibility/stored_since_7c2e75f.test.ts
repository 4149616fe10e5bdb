/** What 7c2e75f was the first to store still opens: the record of how a header was spaced before `add`. */
import assert from "node:assert/strict";
import { inHome, scenariosFrom } from "./released_home.ts";

scenariosFrom("7c2e75f")("remove --package restores the spacing that the header had before add", async (world) => {
  await world.ok("remove --package util main.roc", { cwd: inHome(world, "adding") });
  assert.equal(world.read(inHome(world, "adding/main.roc")), "package [Adding] { }\n");
});
