import assert from "node:assert/strict";
import { TARGET } from "../../support/server.ts";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

scenario("with no stable release, install points to the nightlies", async (world) => {
  for (const tag of ["nightly", "langsrv", "alpha4-rolling"]) world.server.release(tag);
  await world.fails("install", /no stable compiler is published[^]*rocup install nightly/);
});

scenario("stable is the highest numbered release, whatever was published last", async (world) => {
  for (const tag of ["nightly", "langsrv", "alpha4-rolling"]) world.server.release(tag);
  for (const tag of ["0.2.0", "0.3.0_RC1", "0.1.1"]) world.server.release(tag);
  await world.ok("install");
  assert.equal(await world.rocVersion(), "0.2.0");
});

scenario("a series means its highest release", async (world) => {
  for (const tag of ["0.2.0", "0.3.0_RC1", "0.1.1"]) world.server.release(tag);
  await world.ok("install");
  await world.ok("install 0.1 --use");
  assert.equal(await world.rocVersion(), "0.1.1");
});

scenario("a channel steps back from a nightly with no build here, and an exact version fails", async (world) => {
  world.server.release(OLD, { assetCommit: "ea7058b" });
  world.server.release(MID, { targets: [] });
  world.server.release(NEW, { targets: ["windows_arm64"] });
  world.server.release("nightly-2026-08-23-abcdef0-safe");
  assert.match(
    (await world.ok("install nightly")).stderr,
    new RegExp(`${NEW} has no build for ${TARGET}; stepping back to ${OLD}`),
  );
  await world.fails(`install ${NEW}`, /has no build for \w+\n {2}it has builds for windows_arm64/);
  assert.equal(await world.rocVersion(), OLD);
});

scenario("an unknown version suggests the nearest real ones", async (world) => {
  world.publish();
  await world.fails("install 0.1.1", /cannot install 0\.1\.1[^]*nearest are 0\.1\.0/);
  await world.fails("install 2026-08-01", new RegExp(`nearest are ${OLD}`));
  await world.fails("install db56023", new RegExp(`nearest are ${NEW}`));
  await world.fails("use nightyl", /did you mean `nightly`/);
});

scenario("`latest` and paths are not versions", async (world) => {
  world.publish();
  await world.fails("install latest", /ambiguous[^]*`stable`.*`nightly`/);
  await world.fails("install ../../evil", /is not a version/);
});
