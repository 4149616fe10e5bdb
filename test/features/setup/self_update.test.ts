import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { createContext } from "../../../src/core/cache/context.ts";
import { updateSelf } from "../../../src/features/setup/self_update.ts";
import { serveDist } from "../../support/dist.ts";
import { ROCUP, scenario, walk } from "../../support/world.ts";

async function installRocup(world) {
  await world.ok("self install --no-modify-path");
  const rocup = [path.join(world.bin, "rocup")];
  const version = async () => (await world.ok("--version", { rocup })).stdout;
  const before = await version();
  return { rocup, version, before };
}

// On the source, since the executable under test may be a release, which would ask the address that is built into it.
scenario("self update says so when it knows of no releases", async (world) => {
  const context = createContext({ env: world.env, self: [world.write("rocup", "")] });
  await assert.rejects(updateSelf(context), ({ message, hints }) => {
    return /does not know where releases are/.test(message) && /ROCUP_DIST_URL/.test(hints.join());
  });
});

scenario(
  "self update keeps the old rocup if the new one is missing, fails its checksum or does not run",
  async (world) => {
    const { rocup, version, before } = await installRocup(world);
    await world.fails("self update", /checksum does not match/, {
      rocup,
      env: serveDist(world, { sum: "1".repeat(64) }),
    });
    await world.fails("self update", /does not run on this machine/, {
      rocup,
      env: serveDist(world, { script: "exit 1" }),
    });
    await world.fails("self update", /lists no rocup for/, { rocup, env: serveDist(world, { target: "amiga" }) });
    assert.equal(await version(), before);
    assert.deepEqual([...walk(world.bin), ...world.contents()], ["rocup"]);
  },
);

scenario("self update does not go back to an older release", async (world) => {
  const { rocup, version, before } = await installRocup(world);
  assert.match(
    (await world.ok("self update", { rocup, env: serveDist(world, { version: "0.0.1" }) })).stdout,
    /up to date/,
  );
  assert.equal(await version(), before);
});

scenario("self update replaces rocup with a newer one, and leaves nothing else", async (world) => {
  const { rocup, version } = await installRocup(world);
  await world.ok("self update", { rocup, env: serveDist(world) });
  assert.equal(await version(), "rocup 99.0.0\n");
  assert.deepEqual([...walk(world.bin), ...world.contents()], ["rocup"]);
});

scenario("self update leaves a package manager's rocup to it", async (world) => {
  const managed = path.join(world.base, "Cellar/rocup");
  fs.mkdirSync(path.dirname(managed));
  fs.copyFileSync(ROCUP[0], managed);
  await world.fails("self update", /belongs to a package manager/, { rocup: [managed], env: serveDist(world) });
}, { needs: ["executable"] });
