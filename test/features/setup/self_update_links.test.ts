/** On macOS an executable is told the path that it was started by, links and all. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { createContext } from "../../../src/core/cache/context.ts";
import { updateSelf } from "../../../src/features/setup/self_update.ts";
import { serveDist } from "../../support/dist.ts";
import { scenario } from "../../support/world.ts";

function startedByLink(world, target: string) {
  const link = path.join(world.project, "rocup");
  fs.symlinkSync(world.write(target, "old", 0o755), link);
  return createContext({ env: { ...world.env, ...serveDist(world) }, self: [link] });
}

scenario("self update leaves a link into Homebrew's Cellar alone", async (world) => {
  await assert.rejects(updateSelf(startedByLink(world, "Cellar/rocup/bin/rocup")), /belongs to a package manager/);
  assert.equal(world.read("rocup"), "old");
});

scenario("self update replaces the file behind the user's own link, and keeps the link", async (world) => {
  await updateSelf(startedByLink(world, "tools/rocup"));
  assert.match(world.read("tools/rocup"), /rocup 99\.0\.0/);
  assert.ok(fs.lstatSync(path.join(world.project, "rocup")).isSymbolicLink());
});
