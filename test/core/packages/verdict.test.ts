/** What `sync` and `tree` say of graphs that the compiler rejects. test/conformance holds them against a real one. */
import assert from "node:assert/strict";
import { appHeader, packageHeader, platformHeader, publisher } from "../../support/graphs.ts";
import { NEW, scenario } from "../../support/world.ts";

const LATER = "nightly-2026-09-20-abcdef1";

function start(world, compiler = NEW) {
  world.server.release(compiler);
  world.write(".roc-version", compiler);
  const publish = publisher(world);
  return { publish, platform: publish("pf", "1.0.0", platformHeader()) };
}

const rejections = async (world) => JSON.parse((await world.run("sync --json")).stdout).rejections;

scenario("a version conflict is shown with its chain, and the command that it names ends it", async (world) => {
  const { publish, platform } = start(world);
  const [old, next] = ["1.0.0", "1.1.0"].map((tag) => publish("base", tag));
  const lib = publish("lib", "1.0.0", packageHeader([publish("mid", "1.0.0", packageHeader([next]))]));
  world.write("main.roc", appHeader(platform, [old, lib]));
  const { stdout, stderr } = await world.ok("sync");
  assert.doesNotMatch(stdout, /ready/);
  assert.match(
    stderr,
    /conflict: .*\n {2}d0: acme\/base 1.0.0\n {2}d1: acme\/lib 1.0.0 → d0: acme\/mid 1.0.0 → d0: acme\/base 1.1.0\n/,
  );
  assert.match((await world.ok("tree")).stdout, /main\.roc.* conflict\n[^]*d0 .*base.* conflict/);
  await world.ok(/hint: .*rocup (.*)/.exec(stderr)[1]);
  assert.match((await world.ok("sync")).stdout, /4 packages ready/);
});

scenario("that command also ends a conflict over a package that is not on GitHub", async (world) => {
  const { publish, platform } = start(world);
  const [old, next] = ["1.0.0", "1.1.0"].map((tag) =>
    world.server.serve(world.server.package(`B${tag.length + tag[2]}`), `/base/${tag}`).url
  );
  world.write("main.roc", appHeader(platform, [old, publish("lib", "1.0.0", packageHeader([next]))]));
  const { stderr } = await world.ok("sync");
  assert.match(
    (await world.ok(/hint: .*rocup (.*)/.exec(stderr)[1])).stdout,
    /d0 from 1.0.0 to 1.1.0 .*because acme\/lib/,
  );
  assert.deepEqual(await rejections(world), []);
});

scenario("a package as the root is raised silently, and other major versions do not conflict", async (world) => {
  const { publish, platform } = start(world);
  const [old, next, major] = ["1.0.0", "1.1.0", "2.0.0"].map((tag) => publish("base", tag));
  world.write("package/main.roc", packageHeader([old, publish("lib", "1.0.0", packageHeader([next]))]));
  world.write("app.roc", appHeader(platform, [old, publish("other", "1.0.0", packageHeader([major]))]));
  assert.deepEqual(await rejections(world), []);
});

scenario("even a compatible platform conflicts, and an earlier compiler takes none in a package", async (world) => {
  const { publish, platform } = start(world, LATER);
  const lib = publish("lib", "1.0.0", packageHeader([`platform "${platform}"`]));
  world.write("same.roc", appHeader(platform, [lib]));
  const file = world.write("newer.roc", appHeader(publish("pf", "1.0.1", platformHeader()), [lib]));
  assert.deepEqual((await rejections(world)).map((each) => [each.file, each.kind]), [[file, "conflict"]]);
  start(world, NEW);
  assert.match((await world.ok("sync")).stderr, /same\.roc: acme\/lib 1.0.0 names a platform, which this compiler/);
});

scenario("a package over the size limit names the compiler's flag, and a platform is exempt", async (world) => {
  const { publish } = start(world);
  const extra = { data: Buffer.alloc(11 * 2 ** 20) };
  world.write(
    "main.roc",
    appHeader(publish("pf", "2.0.0", platformHeader(), { extra }), [publish("big", "1.0.0", undefined, { extra })]),
  );
  assert.deepEqual((await rejections(world)).map(({ kind, hints }) => [kind, /--max-package-mb=\d+/.test(hints)]), [[
    "size",
    true,
  ]]);
  assert.match((await world.ok("tree")).stdout, /d0 .* too large/);
});

scenario("a platform may bring 100 MiB with the nightly of 2026-08-22, and 512 MiB with a later one", async (world) => {
  const { platform } = start(world);
  world.write("main.roc", appHeader(platform));
  const [{ path: folder }] = (await world.json("sync")).packages;
  // The size comes from the receipt, so the test need not unpack half a gigabyte.
  const receipt = `${folder}/../.rocup-receipt.json`;
  async function sizeProblems(compiler, mebibytes) {
    world.write(".roc-version", compiler);
    world.write(receipt, world.read(receipt).replace(/"size": ?\d+/, `"size":${mebibytes * 2 ** 20}`));
    return ((await world.json("tree")).rejections ?? []).map(({ message }) => /limit of \d+ MiB/.exec(message)[0]);
  }
  assert.deepEqual(await sizeProblems(NEW, 101), ["limit of 100 MiB"]);
  assert.deepEqual(await sizeProblems(LATER, 512), []);
  assert.deepEqual(await sizeProblems(LATER, 513), ["limit of 512 MiB"]);
});

scenario("a bundle with no main.roc is not called ready", async (world) => {
  const { publish } = start(world);
  world.write("main.roc", packageHeader([publish("deep", "1.0.0", undefined, { file: "package/main.roc" })]));
  assert.match((await world.ok("sync")).stdout, /1 package in the cache.*will reject main\.roc/);
});
