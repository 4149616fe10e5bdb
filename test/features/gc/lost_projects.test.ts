import assert from "node:assert/strict";
import fs from "node:fs";
import { artifactFolder } from "../../support/caches.ts";
import { MID, scenario } from "../../support/world.ts";

const SPOILERS = {
  garbled: (file) => fs.writeFileSync(file, "garbage".repeat(1000)),
  emptied: (file) => fs.truncateSync(file, 0),
};

async function syncThenSpoil(world, spoil) {
  world.publish();
  await world.ok("install 0.1.0");
  world.app({ roc: MID, json: world.server.package("Json").url });
  for (const line of ["sync", "cache list"]) await world.ok(line);
  spoil(world.inCache(".rocup/tracker.db"));
}

for (const [fate, spoil] of Object.entries(SPOILERS)) {
  scenario(`the gc that finds its database ${fate} deletes no download, and says why`, async (world) => {
    await syncThenSpoil(world, spoil);
    artifactFolder(world, "release-fast-afef9119");
    for (const flags of ["--dry-run", "--keep-nightlies 0"]) {
      const { stdout, stderr } = await world.ok(`cache gc --json --max-age 0s ${flags}`);
      assert.deepEqual(JSON.parse(stdout).removed.map(({ kind }) => kind), ["build"]);
      assert.match(stderr, /^warning: keeping every compiler and package.*known projects is lost\n.*tracker\.db/);
    }
    await world.ok("sync --offline");
  });
}

scenario("nor does an automatic one, even over the size limit", async (world) => {
  await syncThenSpoil(world, SPOILERS.garbled);
  const later = String(Math.floor(Date.now() / 1000) + 3 * 86_400);
  await world.ok("install nightly", { env: { ROCUP_CACHE_MAX_SIZE: "1B", ROCUP_TEST_NOW: later } });
  await world.ok("sync --offline");
});
