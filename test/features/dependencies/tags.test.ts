/** Telling a repository's packages apart by their tags. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { parseTag } from "../../../src/features/dependencies/choose_release.ts";
import { packageHeader, publisher, releasesIn } from "../../support/graphs.ts";
import { packageRepository } from "../../support/repositories.ts";
import { NEW, scenario } from "../../support/world.ts";

test("a suffix is a prerelease only when it reads as one", () => {
  const read = (suffix) => [parseTag(`1.0.0${suffix}`).family !== "", parseTag(`1.0.0${suffix}`).prerelease !== ""];
  for (const suffix of ["-rc1", "_RC1", "rc1", "-beta.2", "-alpha", "-pre-3", "-1", "b2", "-dev.20260801.abc1234"]) {
    assert.deepEqual(read(suffix), [false, true], suffix);
  }
  for (
    const suffix of [
      "-core",
      "-extra",
      "-base-64",
      "-alphabet",
      "-devtools",
      "-rcon",
      "-prelude",
      "-b64url",
      "-3d",
      "-dev-tools",
      "-pre-commit",
      "+core",
    ]
  ) {
    assert.deepEqual(read(suffix), [true, false], suffix);
  }
  for (const tag of ["1.0.0-core-rc1", "1.0.0-rc1-core"]) {
    assert.equal(parseTag(tag).family, parseTag("2.0.0-core").family);
  }
  assert.notEqual(parseTag("1.0.0-dev-tools").family, parseTag("1.0.0-tools").family);
  assert.deepEqual(read("+build.5"), [false, false]);
  assert.notEqual(parseTag("1.0.0-base-64").family, parseTag("1.0.0-base-32").family);
});

function start(world) {
  world.server.release(NEW);
  world.write(".roc-version", NEW);
  return publisher(world);
}

scenario("a package that is named by its tag's suffix moves only among its own tags", async (world) => {
  const publish = start(world);
  world.write("main.roc", packageHeader(["1.0.0-core", "1.0.0-extra"].map((tag) => publish("kit", tag))));
  assert.match((await world.ok("upgrade")).stdout, /Nothing to upgrade/);
  for (const tag of ["1.1.0-core", "1.2.0-core-rc1", "1.3.0", "1.4.0-other"]) publish("kit", tag);
  await world.ok("upgrade --latest");
  assert.deepEqual(releasesIn(world), ["kit 1.1.0-core", "kit 1.0.0-extra"]);
  await world.ok("add acme/kit@1.4.0-other");
  await world.ok("add acme/kit --as plain");
  assert.deepEqual(releasesIn(world).slice(2), ["kit 1.4.0-other", "kit 1.3.0"]);
});

scenario("a percent-encoded tag is found among the releases", async (world) => {
  const publish = start(world);
  const [old] = ["json/v1.0.0", "json/v1.1.0", "csv/v1.2.0"].map((tag) =>
    publish("kit", tag, undefined, { spelled: encodeURIComponent(tag) })
  );
  world.write("main.roc", packageHeader([old]));
  assert.equal((await world.json("outdated"))[1].compatible, "json/v1.1.0");
  await world.ok("upgrade");
  assert.deepEqual(releasesIn(world), ["kit json%2Fv1.1.0"]);
});

scenario("an address that is among no releases is not called current", async (world) => {
  const publish = start(world);
  const listed = publish("kit", "1.0.0");
  for (const tag of ["old-1.0.0", "3.0.0", "100%"]) {
    world.write("main.roc", packageHeader([listed.replace("1.0.0", tag)]));
    assert.match(
      (await world.ok("outdated")).stderr,
      /is not checkable: its tag, .*\nNothing that could be checked is behind/,
    );
    assert.match((await world.json("upgrade")).leftAlone[0].why, /not checkable/);
  }
});

for (
  const [tag, names, why] of [["1.1.0", ["roc-json-"], /no bundle of this name/], ["1.1.0", [], /no bundle$/], ["v2", [
    "json-",
  ], /v2, is not a version/]]
) {
  scenario(`a later release ${tag} with the bundles [${names}] makes it not checkable`, async (world) => {
    start(world);
    const { release } = packageRepository(world, "acme/json");
    world.write("main.roc", packageHeader([release("1.0.0", { names: ["json-"] })]));
    release(tag, { names });
    assert.match((await world.json("upgrade")).leftAlone[0].why, why);
  });
}
