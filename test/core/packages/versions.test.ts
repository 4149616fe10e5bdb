import assert from "node:assert/strict";
import { test } from "node:test";
import { parsePackageUrl } from "../../../src/core/packages/url.ts";
import { addressVersion } from "../../../src/core/packages/versions.ts";
import { bundle, members } from "../../support/archives.ts";
import { scenario } from "../../support/world.ts";

const HASH = "EZx7Lsa5CsQL1mrMqtKjYzPkP76S1HRwYPht8ufReGcW";
const group = (middle) => addressVersion(parsePackageUrl(`https://127.0.0.1/${middle}${HASH}.tar.zst`)).group;

test("versions are compatible within one major number, or one 0.MINOR", () => {
  for (const [a, b] of [["a/1.0.0/", "a/1.9.2/"], ["a/v0.3.1/", "a/v0.3.9/"], ["a-1.0.0-", "a-1.1.0-"]]) {
    assert.equal(group(a), group(b));
  }
  const apart = ["a/1.0.0/", "a/2.0.0/", "b/1.0.0/", "a/0.3.0/", "a/0.4.0/", "a/0.3/", "a/1.0.0-rc1/", "a/1.0.0.1/"];
  assert.equal(new Set(apart.map(group)).size, apart.length);
});

const version = (world, number) =>
  world.server.serve(bundle(members({ "main.roc": `package [] {} # ${number}` })), `/json/${number}`);

/** The app names 1.1.0, and its package names `older`, whose address is dead. */
function withDeadVersion(world, older: string) {
  world.publish();
  const dead = version(world, older);
  world.server.files.delete(new URL(dead.url).pathname);
  world.app({ json: version(world, "1.1.0").url, parent: world.server.package("Parent", { json: dead.url }).url });
  return dead;
}

scenario("a superseded version that cannot be had is only a warning, offline too", async (world) => {
  withDeadVersion(world, "1.0.0");
  for (const line of ["fetch", "fetch --offline", "mirror ../mirror"]) {
    assert.match((await world.ok(line)).stderr, /warning: cannot fetch[^]*a newer version takes its place/, line);
  }
});

scenario("sync never requests a superseded version, and tree does not miss it", async (world) => {
  const dead = withDeadVersion(world, "1.0.0");
  await world.ok("sync");
  assert.deepEqual(world.server.take(new RegExp(dead.hash)), []);
  const { stdout, stderr } = await world.ok("tree");
  assert.deepEqual([/ superseded$/m.test(stdout), stderr], [true, ""]);
});

scenario("an incompatible version is not superseded", async (world) => {
  withDeadVersion(world, "0.9.0");
  for (const line of ["fetch", "sync"]) await world.fails(line, /json\/0\.9\.0.*404/);
});

scenario("a version that one root supersedes is still needed by another", async (world) => {
  world.app({ json: withDeadVersion(world, "1.0.0").url }, "other.roc");
  await world.fails("sync", /json\/1\.0\.0.*404/);
});

scenario("a version that the compiler requests before it sees the newer one is needed", async (world) => {
  world.publish();
  const older = version(world, "1.0.0");
  const parent = world.server.package("Parent", { json: version(world, "1.1.0").url });
  world.write("main.roc", `package [] { json: "${older.url}", parent: "${parent.url}" }`);
  assert.equal((await world.json("sync")).packages.length, 3);
});

scenario("an address with a query is fetched, and mirrored apart from its neighbours", async (world) => {
  const packages = ["A", "B"].map((name) => world.server.package(name));
  world.server.intercept = (request, response) =>
    response.end(packages.find(({ name }) => request.url.endsWith(name)).bytes);
  const urls = packages.map(({ name }) => `${world.server.url}/dl?f=${name}`);
  await world.ok(["mirror", "out", ...urls]);
  assert.equal((await world.json(["fetch", urls[0]]))[0].hash, packages[0].hash);
  world.server.stop();
  assert.equal((await world.json(["fetch", urls[1]], { env: { ROCUP_MIRROR: "out" } }))[0].hash, packages[1].hash);
});

scenario("an address that the compiler refuses gets a warning", async (world) => {
  assert.match(
    (await world.ok(`fetch ${version(world, "0.0.0").url}`)).stderr,
    /will refuse .*0\.0\.0 is not a version/,
  );
  assert.match((await world.ok(`fetch ${version(world, "1.0.0/2.0.0").url}`)).stderr, /will refuse .*two versions/);
});
