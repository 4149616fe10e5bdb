import assert from "node:assert/strict";
import { packageRepository } from "../../support/repositories.ts";
import { MID, NEW, scenario } from "../../support/world.ts";

/** The row for a package at `current`, given these releases: tags, or a tag with its options. */
async function row(world, current, releases) {
  world.publish();
  const { release } = packageRepository(world, "acme/json");
  const [url] = [current, ...releases].map((each) => release(...[each].flat()));
  world.app({ json: url, roc: NEW });
  const [, found] = await world.json("outdated");
  return found && [found.compatible, found.latest];
}

scenario("outdated has a row for the compiler, and one for each package that is behind", async (world) => {
  world.publish();
  const [json, fresh] = ["acme/json", "acme/fresh"].map((name) => packageRepository(world, name));
  const entries = { json: json.release("1.0.0"), fresh: fresh.release("1.0.0"), roc: MID };
  for (const tag of ["1.10.0", "2.0.0", "1.9.0"]) json.release(tag);
  const files = ["a", "b", "c"].map((name) => world.app(entries, `examples/${name}.roc`));
  assert.deepEqual(await world.json("outdated"), [
    { kind: "compiler", name: "roc", current: MID, compatible: NEW, latest: NEW, files },
    { kind: "package", name: "acme/json", current: "1.0.0", compatible: "1.10.0", latest: "2.0.0", files },
  ]);
  // The newest nightly, the numbered releases, and each of the two packages.
  assert.equal(world.server.take().length, 4);
});

scenario("--check exits 1 only when something is behind", async (world) => {
  world.publish();
  for (const [roc, status] of [[MID, 1], [NEW, 0], ["0.1.0", 0]]) {
    world.app({ roc });
    assert.equal((await world.run("outdated --check")).status, status, roc);
  }
});

scenario("below 1.0 only the same minor number is compatible", async (world) => {
  assert.deepEqual(await row(world, "v0.3.1", ["v0.3.2", "v0.4.0"]), ["v0.3.2", "v0.4.0"]);
});

scenario("a tag of two numbers is compatible with no other", async (world) => {
  assert.deepEqual(await row(world, "0.9", ["0.10", "0.8"]), ["0.9", "0.10"]);
});

scenario("drafts and prereleases are skipped", async (world) => {
  const releases = [["1.1.0", { draft: true }], ["1.2.0", { prerelease: true }], "1.3.0-rc1"];
  assert.equal(await row(world, "1.0.0", releases), undefined);
});

scenario("a project on a prerelease is offered later ones, and the release", async (world) => {
  assert.deepEqual(await row(world, "0.21.0-rc4", ["0.21.0-rc10", "0.21.0", "0.22.0-rc1"]), ["0.21.0", "0.22.0-rc1"]);
});

scenario("the old compiler's package is never offered the current one's", async (world) => {
  const old = { format: "tar.br" };
  assert.deepEqual(await row(world, ["0.19.0", old], [["0.20.0", old], "0.21.0"]), ["0.19.0", "0.20.0"]);
});

scenario("another package's tags in the same repository are not offered", async (world) => {
  assert.deepEqual(await row(world, "json-v1.0.0", ["json-v1.1.0", "csv-v3.0.0"]), ["json-v1.1.0", "json-v1.1.0"]);
});

scenario("a pinned release is compatible within its series, and an alpha stays an alpha", async (world) => {
  for (const tag of ["alpha3-rolling", "alpha4-rolling", "0.1.0", "0.1.1", "0.2.0", "0.3.0_RC1"]) {
    world.server.release(tag);
  }
  for (const [pin, expected] of [["0.1.0", ["0.1.1", "0.2.0"]], ["alpha3", ["alpha3", "alpha4"]]]) {
    world.write(".roc-version", pin);
    const [{ compatible, latest }] = await world.json("outdated");
    assert.deepEqual([compatible, latest], expected);
  }
});

scenario("an address that is no GitHub release is not checkable", async (world) => {
  world.publish();
  const { url } = world.server.package("Json");
  world.app({ json: url, roc: NEW });
  assert.ok((await world.ok("outdated --check")).stderr.includes(`${url} is not checkable`));
});

scenario("a repository that cannot be asked is an error, and the others are still checked", async (world) => {
  world.publish();
  const url = packageRepository(world, "acme/json").release("1.0.0");
  world.app({ gone: url.replace("acme/json", "acme/gone"), roc: MID });
  const { stdout } = await world.fails("outdated --json", /cannot check acme\/gone/);
  assert.equal(JSON.parse(stdout)[0].latest, NEW);
});

scenario("outside a project, outdated and upgrade point to update and self update", async (world) => {
  for (const line of ["outdated", "upgrade"]) {
    await world.fails(line, /no Roc project[^]*rocup update\n.*rocup self update/);
  }
});

scenario("the home folder is no project, whatever lies below it", async (world) => {
  world.app({ roc: MID }, `${world.home}/code/app/main.roc`);
  await world.fails("upgrade", /no Roc project[^]*rocup self update/, { cwd: world.home });
});

const compilerRow = async (world) => (await world.json("outdated")).map(({ current, latest }) => [current, latest])[0];

scenario("a safe build is behind like any other, and upgrade leaves the choice to the user", async (world) => {
  world.publish();
  world.write(".roc-version", `${MID}-safe`);
  assert.deepEqual(await compilerRow(world), [`${MID}-safe`, NEW]);
  world.app({ roc: MID });
  assert.deepEqual((await world.json("upgrade")).upgraded, []);
});

scenario("a pin that is behind shows, even when the folder's own is the newest", async (world) => {
  for (const tag of ["0.1.0", "0.2.0"]) world.server.release(tag);
  world.write(".roc-version", "0.2.0");
  world.app({ roc: "0.1.0" }, "examples/a.roc");
  assert.deepEqual(await compilerRow(world), ["0.1.0", "0.2.0"]);
});

scenario("a channel is as far behind as its newest that is installed", async (world) => {
  world.publish();
  await world.ok(`install ${MID}`);
  world.write(".roc-version", "nightly");
  assert.deepEqual(await compilerRow(world), [MID, NEW]);
  assert.match((await world.ok("outdated")).stderr, /rocup install nightly/);
});

scenario("a pin from outside the repository does not hide its own", async (world) => {
  world.publish();
  world.write("../.roc-version", "0.1.0");
  world.write(".git/HEAD", "");
  world.app({ roc: MID }, "examples/a.roc");
  assert.deepEqual(await compilerRow(world), [MID, NEW]);
});

scenario("a malformed header and a malformed address are reported, beside the rows", async (world) => {
  world.publish();
  world.app({ roc: MID, zip: `${world.server.url}/x/foo.zip` });
  world.write("tests/bad.roc", "app [main! {\n");
  const { stdout, stderr } = await world.fails("outdated", /bad\.roc/);
  assert.match(stdout, new RegExp(NEW));
  assert.match(stderr, /foo\.zip is not checkable/);
});
