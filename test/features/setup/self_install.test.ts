import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { scenario, walk } from "../../support/world.ts";

const theirs = '#!/bin/sh\necho "rocup 0.1.0"\n';

scenario("--no-modify-path leaves profiles alone, and nothing is open to others", async (world) => {
  world.publish();
  const under = ["sh", "-c", 'umask 022 && exec "$@"', "sh"];
  for (const line of ["self install --no-modify-path", "install nightly", "auto on", "config set offline no"]) {
    await world.ok(line, { under });
  }
  assert.deepEqual(fs.readdirSync(world.home).sort(), [".cache", ".config", ".local"]);
  assert.deepEqual(walk(world.home).filter((file) => fs.statSync(path.join(world.home, file)).mode & 0o022), []);
});

scenario("another's rocup is neither replaced nor removed", async (world) => {
  world.publish();
  await world.ok("install nightly");
  world.write(path.join(world.bin, "rocup"), theirs, 0o755);
  await world.fails("self install", /rocup did not put it there/);
  await world.ok("self uninstall --yes");
  assert.deepEqual([walk(world.bin), world.read(path.join(world.bin, "rocup"))], [["rocup"], theirs]);
});
