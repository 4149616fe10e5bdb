import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { endToEnd, NEW, scenario } from "../../support/world.ts";

scenario("a roc that rocup did not make is left alone", async (world) => {
  world.publish();
  const roc = world.write(path.join(world.bin, "roc"), "mine");
  assert.match((await world.ok("install nightly")).stderr, /warning: .*roc was left alone[^]*hint: move it away/);
  assert.match((await world.ok("use nightly")).stdout, /^The active compiler is now/);
  assert.match((await world.ok("current")).stderr, /does not run this cache's compilers/);
  await world.fails("auto on", /left alone/);
  assert.equal(world.read(roc), "mine");
});

scenario("a roc that serves another cache is left alone", async (world) => {
  world.publish();
  await world.ok("use nightly");
  const elsewhere = { env: { ROCUP_CACHE_DIR: path.join(world.base, "other") } };
  assert.match((await world.ok("use 0.1.0", elsewhere)).stderr, /another cache root/);
  assert.equal(await world.rocVersion(), NEW);
  await world.ok("auto on");
  await world.fails("auto off", /another cache root/, elsewhere);
});

endToEnd("a roc whose cache is gone is replaced", async (world) => {
  world.publish();
  await world.ok("use nightly");
  const elsewhere = { env: { ROCUP_CACHE_DIR: path.join(world.base, "other") } };
  await world.ok("auto on");
  fs.rmSync(world.cache, { recursive: true });
  await world.ok("use 0.1.0", elsewhere);
  assert.equal(await world.rocVersion(), "0.1.0");
});
