/** `rocup upgrade NAME@VERSION`, and `--strict`. */
import assert from "node:assert/strict";
import { judged, publishJudges } from "../../support/judging.ts";
import { packageRepository, snapshot } from "../../support/repositories.ts";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

function publishJson(world) {
  const { release } = packageRepository(world, "acme/json");
  return Object.fromEntries(["1.0.0", "1.1.0", "v2.0.0", "3.0.0-rc1"].map((tag) => [tag, release(tag)]));
}

scenario("roc@VERSION moves pins of every kind, and no package", async (world) => {
  world.publish();
  const json = publishJson(world);
  world.write(".roc-version", "nightly\n");
  world.app({ json: json["1.0.0"], roc: MID }, "a.roc");
  world.app({ roc: "0.0.9" }, "b.roc");
  const { upgraded } = await world.json("upgrade roc@stable");
  assert.deepEqual(upgraded.map(({ name, to, files }) => [name, to, files.length]), [["roc", "0.1.0", 3]]);
  assert.equal(world.read(".roc-version"), "0.1.0\n");
  assert.ok(world.read("a.roc").includes(`json: "${json["1.0.0"]}",\n    roc: "0.1.0"`));
  assert.deepEqual(await world.installed(), ["0.1.0"]);
  assert.equal((await world.ok("upgrade roc@0.1")).stdout, "Nothing to upgrade\n");
});

scenario("a move to an older version is not called an upgrade", async (world) => {
  world.publish();
  const json = publishJson(world);
  world.app({ json: json["1.1.0"], roc: NEW });
  const { stdout } = await world.ok(`upgrade roc@${MID} json@1.0.0`);
  assert.match(stdout, /^Moved roc from .*\nMoved acme\/json from 1\.1\.0 to 1\.0\.0/);
});

scenario("NAME@VERSION takes an incompatible release or a prerelease, with or without the v", async (world) => {
  const json = publishJson(world);
  world.app({ json: json["1.0.0"] });
  for (const [argument, tag] of [["json@2.0.0", "v2.0.0"], ["acme/json@v3.0.0-rc1", "3.0.0-rc1"]]) {
    assert.match((await world.ok(`upgrade ${argument}`)).stdout, /^Upgraded acme\/json/);
    assert.ok(world.read("main.roc").includes(json[tag]));
  }
});

scenario("a version applies only to its own package in a repository that has several", async (world) => {
  const { release } = packageRepository(world, "acme/libs");
  const [core1, extra1, core2] = ["core/v1.0.0", "extra/v1.0.0", "core/v2.0.0"].map((tag) => release(tag));
  release("extra/v2.0.0");
  for (const argument of ["core@2.0.0", "libs@core/v2.0.0"]) {
    world.app({ core: core1, extra: extra1 });
    await world.ok(`upgrade ${argument}`);
    assert.ok(world.read("main.roc").includes(`core: "${core2}",\n    extra: "${extra1}"`), argument);
  }
});

scenario("a version that another package rules out is held back, and not raised again", async (world) => {
  const json = publishJson(world);
  world.publish();
  const csv = packageRepository(world, "acme/csv").release("1.0.0", { header: `package [] { j: "${json["1.1.0"]}" }` });
  world.app({ json: json["1.1.0"], csv, roc: NEW });
  const before = snapshot(world);
  assert.match(
    (await world.ok("upgrade json@1.0.0")).stdout,
    /^Held back acme\/json 1\.0\.0: the compiler would reject/,
  );
  await world.fails("upgrade json@1.0.0 --strict --dry-run", /held back acme\/json 1\.0\.0/);
  assert.deepEqual(snapshot(world), before);
});

scenario("with --prove, a requested version that fails is not replaced by another", async (world) => {
  publishJudges(world, ["nightly-2026-08-20-aaaaaaa", MID, NEW]);
  const json = publishJson(world);
  const check = `[ $day -lt 20260822 ] && ! grep -q '/v2[.]0[.]0/' main.roc || exit 1`;
  judged(world, "main.roc", { check, entries: { json: json["1.0.0"], roc: "nightly-2026-08-20-aaaaaaa" } });
  const before = snapshot(world);
  const { upgraded, heldBack } = await world.json("upgrade roc@nightly json@2.0.0 --prove");
  assert.deepEqual([upgraded, heldBack.map(({ to }) => to)], [[], [NEW, "v2.0.0"]]);
  assert.deepEqual(snapshot(world), before);
  assert.equal((await world.json(`upgrade roc@${MID} json@1.1.0 --prove --strict`)).upgraded.length, 2);
});

scenario("a request that cannot be met changes nothing, not even what else was named", async (world) => {
  world.publish();
  world.server.release("alpha4-rolling");
  const json = publishJson(world);
  const other = packageRepository(world, "other/yaml").release("1.0.0");
  world.app({ json: json["1.0.0"], data: other, plain: world.server.package("Plain").url, roc: MID });
  world.app({ data: json["1.0.0"] }, "other.roc");
  const before = snapshot(world);
  const refusals = [
    ["roc json@9.0.0", /no release that matches `json@9\.0\.0`\nhint: its newest releases are 3\.0\.0-rc1, v2\.0\.0/],
    ["json roc@0.9.0", /no such compiler is published/],
    ["json roc@dev", /neither a version nor a linked build/],
    ["roc@alpha4", /no \.roc-version could take over from/],
    ["plain@2.0.0", /`plain` is not a GitHub release/],
    ["data@1.0.0", /names several packages[^]*rocup upgrade acme\/json@1\.0\.0/],
    ["yml@1.0.0", /the project has no package `yml`/],
  ];
  for (const [names, message] of refusals) await world.fails(`upgrade ${names}`, message);
  await world.fails("upgrade roc@", /neither NAME nor NAME@VERSION/, { status: 2 });
  await world.fails("upgrade json@1.1.0 acme/json@2.0.0", /two versions/, { status: 2 });
  assert.deepEqual(snapshot(world), before);
});

scenario(
  "roc@VERSION refuses a project with no pin of its own, and a commit that would lose its form",
  async (world) => {
    world.publish();
    world.app({});
    await world.fails("upgrade roc@stable", /has no pin to move\nhint: add one with `rocup pin 0\.1\.0`/);
    world.write(".roc-version", "90da19f\n");
    await world.fails("upgrade roc@stable", /holds a commit, and 0\.1\.0 is not named by one/);
    assert.deepEqual(await world.installed(), []);
  },
);

scenario("roc@VERSION takes the pin out of a header when that compiler cannot read it there", async (world) => {
  world.publish();
  world.app({ roc: MID });
  world.write(".roc-version", `${MID}\n`);
  await world.ok(`upgrade roc@${OLD}`);
  assert.equal(world.read(".roc-version"), `${OLD}\n`);
  assert.doesNotMatch(world.read("main.roc"), /roc:/);
});
