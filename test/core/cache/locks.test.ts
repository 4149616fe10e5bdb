import assert from "node:assert/strict";
import fs from "node:fs";
import { after, rocPackage } from "../../support/caches.ts";
import { holdCache } from "../../support/collecting.ts";
import { ON_BUN, ON_DENO } from "../../support/executables.ts";
import { scenario } from "../../support/world.ts";

scenario("automatic gc is skipped while another process holds the cache", async (world) => {
  const stale = rocPackage(world, "stale");
  await world.ok("cache list");
  const holder = await holdCache(world);
  await world.ok(`fetch ${world.server.package("Quick").url}`, after(200));
  assert.ok(fs.existsSync(stale.folder));
  await holder.release();
});

scenario("manual gc, and a second download of one package, say that they wait", async (world) => {
  const stale = rocPackage(world, "stale");
  await world.ok("cache list");
  const holder = await holdCache(world);
  const gc = world.begin("cache gc", after(200));
  const twin = world.begin(`fetch ${holder.url}`);
  await gc.saw(/Waiting for another rocup to finish using the cache/);
  await twin.saw(/Waiting for another rocup to finish downloading package/);
  assert.ok(fs.existsSync(stale.folder));
  const endings = await Promise.all([holder.release(), gc.done, twin.done]);
  assert.deepEqual(endings.map(({ status }) => status), [0, 0, 0]);
  assert.equal(world.server.take(new RegExp(holder.hash)).length, 1);
  assert.ok(!fs.existsSync(stale.folder));
});

scenario("gc does not wait for a running roc", async (world) => {
  world.publish();
  const roc = world.begin(["run", "+0.1.0", "sh", "echo started; exec sleep 600"]);
  await roc.saw(/started/);
  assert.equal((await world.ok("cache gc")).stderr, "");
});

scenario("each runtime waits for the other's locks", async (world) => {
  const holder = await holdCache(world);
  const waiting = [ON_DENO, ON_BUN].map((rocup) => world.begin("cache gc", { rocup }));
  for (const gc of waiting) await gc.saw(/Waiting/);
  await holder.release();
  for (const gc of waiting) assert.equal((await gc.done).status, 0);
}, { once: true });
