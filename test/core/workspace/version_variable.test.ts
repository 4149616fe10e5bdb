import assert from "node:assert/strict";
import { endToEnd, MID, NEW, OLD } from "../../support/world.ts";

endToEnd("ROCUP_VERSION means the same to install, sync, the cache key and roc", async (world) => {
  world.publish();
  world.app({ roc: NEW });
  world.app({ roc: "0.1.0" }, "examples/one.roc");
  const env = { ROCUP_VERSION: MID };
  assert.deepEqual((await world.json("install", { env })).map(({ version }) => version), [MID]);
  assert.deepEqual((await world.json("sync", { env })).compilers.map(({ version }) => version), [MID]);
  assert.equal((await world.installed()).length, 1);
  assert.ok((await world.json("mirror ../mirror", { env })).some(({ url }) => url.includes(MID)));
  const withLocalBuild = await world.json("mirror ../other", { env: { ROCUP_VERSION: "dev" } });
  assert.ok(withLocalBuild.some(({ url }) => url.includes(NEW)));
  await world.ok("auto on");
  assert.equal(await world.rocVersion({ env }), MID);

  const key = async (line, ROCUP_VERSION?) => (await world.json(line, { env: { ROCUP_VERSION } })).key;
  assert.equal(await key("cache key", MID), await key(`cache key --roc ${MID}`, OLD));
  assert.equal(new Set([await key("cache key"), await key("cache key", MID), await key("cache key", OLD)]).size, 3);
  for (const line of ["install", "sync", "cache key"]) {
    await world.fails(line, /ROCUP_VERSION: /, { env: { ROCUP_VERSION: "no such/thing" } });
  }
});
