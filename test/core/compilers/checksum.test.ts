import assert from "node:assert/strict";
import { sha256 } from "../../support/archives.ts";
import { NEW, OLD, scenario } from "../../support/world.ts";

scenario("a wrong checksum shows both sums, and installs nothing", async (world) => {
  world.server.release(OLD);
  await world.ok("install nightly");
  const before = world.contents();
  const archive = world.server.release(NEW, { digest: `sha256:${"0".repeat(64)}` });
  await world.fails("install nightly", new RegExp(`expected {2}0{64}\n {2}received {2}${sha256(archive)}`));
  await world.fails("install nightly --no-verify", /checksum does not match/);
  // Bytes that are no archive at all are still reported by their sum.
  const garbage = world.server.release("0.1.0", {
    archive: Buffer.alloc(300_000, "x"),
    digest: `sha256:${"1".repeat(64)}`,
  });
  await world.fails("use 0.1.0", new RegExp(`received {2}${sha256(garbage)}`));
  assert.deepEqual(world.contents(), before);
  assert.equal(await world.rocVersion(), OLD);
});

const releaseWithoutSum = (world) => world.server.release("0.0.0-alpha1", { digest: null });

scenario("a release with no checksum is refused, with the flags that override that", async (world) => {
  releaseWithoutSum(world);
  await world.fails("install alpha1", /no checksum[^]*--sha256[^]*--no-verify/);
  assert.deepEqual(world.server.take(/download/), []);
});

scenario("--sha256 must be well formed, and match", async (world) => {
  releaseWithoutSum(world);
  await world.fails(`install alpha1 --sha256 ${"a".repeat(64)}`, /does not match/);
  await world.fails("install alpha1 --sha256 abc", /64 hex digits/, { status: 2 });
});

scenario("--sha256 installs in either case, and is held against the installed copy", async (world) => {
  const archive = releaseWithoutSum(world);
  await world.ok(`install alpha1 --sha256 ${sha256(archive).toUpperCase()}`);
  await world.fails(`install alpha1 --sha256 ${"a".repeat(64)}`, /installed copy has another/);
});

scenario("--no-verify installs with a warning", async (world) => {
  releaseWithoutSum(world);
  assert.match((await world.ok("install alpha1 --force --no-verify")).stderr, /warning: .* not being verified/);
});

scenario("the published sum of an old upload is used where GitHub has none", async (world) => {
  world.server.release("alpha4-rolling", { digest: null });
  await world.fails("install alpha4", /expected {2}(96e8be05|95558e2b|416fbd98|e8378bde)/);
});
