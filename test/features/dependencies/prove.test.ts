/** `rocup upgrade -- COMMAND`. Like a real compiler, the command fails when a header pins another than the running one. */
import assert from "node:assert/strict";
import { packageRepository, snapshot } from "../../support/repositories.ts";
import { dayOf, NIGHTLY_TAGS } from "../../support/server.ts";
import { NEW, scenario } from "../../support/world.ts";

const WEEK = NIGHTLY_TAGS.filter((tag) => dayOf(tag) >= "2026-08-15").sort();

function project(world) {
  for (const tag of WEEK) world.server.release(tag);
  const entries = { roc: WEEK[0] };
  for (const name of ["json", "csv"]) {
    const { release } = packageRepository(world, `acme/${name}`);
    [entries[name]] = ["1.0.0", "1.1.0", "2.0.0"].map((tag) => release(tag));
  }
  world.app(entries);
}

/** Fails, saying so, if `condition` holds. `has` looks for text in the header. */
const failingIf = (condition) => [
  "--",
  "sh",
  "-c",
  `echo >>../runs; has() { grep -qE "$1" main.roc; }; has "$(roc version | cut -d' ' -f4)" || exit 2
   if ${condition}; then seq 100; echo "broken with $(roc version)"; exit 1; fi`,
];

const state = (world) =>
  [...world.read("main.roc").matchAll(/"(nightly.*)"|download\/([\d.]+)/g)].map(([, a, b]) => a ?? b);

scenario("if all the upgrades pass together, that is the only trial", async (world) => {
  project(world);
  await world.ok(["upgrade", ...failingIf("false")]);
  assert.deepEqual([state(world), world.read("../runs").length], [[NEW, "1.1.0", "1.1.0"], 2]);
});

scenario("a command that already fails stops the upgrade", async (world) => {
  project(world);
  const before = snapshot(world);
  await world.fails(["upgrade", ...failingIf("true")], /already fails without any upgrade[^]*broken with/);
  assert.deepEqual([snapshot(world), world.read("../runs").length], [before, 1]);
});

scenario("a package that fails is held back with the end of its output, and the rest is kept", async (world) => {
  project(world);
  const { stdout } = await world.ok(["upgrade", ...failingIf("has json/releases/download/1.1.0")]);
  assert.deepEqual(state(world), [NEW, "1.0.0", "1.1.0"]);
  assert.match(stdout, /Held back acme\/json 1\.1\.0.*\n {2}90\n[^]*\n {2}broken with/);
});

scenario("under --latest, a package that fails falls back on its compatible release", async (world) => {
  project(world);
  await world.ok(["upgrade", "--latest", ...failingIf("has json/releases/download/2.0.0")]);
  assert.deepEqual(state(world), [NEW, "1.1.0", "2.0.0"]);
});

scenario("the compiler stops at the newest that passes, and the first bad nightly is named", async (world) => {
  project(world);
  const [good, bad] = ["2026-08-18", "2026-08-19"].map((day) => WEEK.find((tag) => dayOf(tag) === day));
  const { upgraded, heldBack: [held] } = await world.json(["upgrade", ...failingIf("has 'nightly-2026-08-(19|2)'")]);
  assert.deepEqual([state(world), upgraded.length], [[good, "1.1.0", "1.1.0"], 3]);
  assert.deepEqual([held.firstBad, held.compareUrl], [
    bad,
    `https://github.com/roc-lang/roc/compare/${good.slice(-7)}...${bad.slice(-7)}`,
  ]);
  assert.ok(held.output.endsWith(bad));
});

scenario("if the very next nightly fails, the pin stays", async (world) => {
  project(world);
  const { heldBack: [held] } = await world.json(["upgrade", "roc", ...failingIf(`! has ${WEEK[0]}`)]);
  assert.deepEqual([state(world)[0], held.firstBad], [WEEK[0], WEEK[1]]);
  assert.ok(held.compareUrl.includes(WEEK[0].slice(-7)));
});

scenario("a package that needs a newer compiler is tried again once the compiler has moved", async (world) => {
  project(world);
  const condition = `has ${NEW} || { has json/releases/download/1.1.0 && has ${WEEK[0]}; }`;
  await world.ok(["upgrade", ...failingIf(condition)]);
  assert.deepEqual(state(world), [WEEK.at(-2), "1.1.0", "1.1.0"]);
});

scenario("where files pin different compilers, the first run gives each its own", async (world) => {
  project(world);
  world.app({ roc: WEEK[1] }, "other.roc");
  await world.ok(["upgrade", "roc", "--", "sh", "-c", "(roc check main.roc; roc check other.roc) >>../ran"]);
  assert.deepEqual(world.read("../ran").match(/nightly[^:]+/g), [WEEK[0], WEEK[1], NEW, NEW]);
});

scenario("`--` with no command is wrong usage", async (world) => {
  await world.fails("upgrade --", /a command must follow/, { status: 2 });
});

scenario("packages that need each other are kept when the newest compiler is bad", async (world) => {
  project(world);
  await world.ok(["upgrade", ...failingIf(`[ $(grep -c 1.1.0 main.roc) = 1 ] || has ${NEW}`)]);
  assert.deepEqual(state(world), [WEEK.at(-2), "1.1.0", "1.1.0"]);
});

scenario("the search passes a compiler that needs the new packages", async (world) => {
  project(world);
  const mismatch = "if has 'nightly-2026-08-1[5-7]'; then has /1.1.0/; else has /1.0.0/; fi";
  await world.ok(["upgrade", ...failingIf(`has ${NEW} || ${mismatch}`)]);
  assert.deepEqual(state(world), [WEEK.at(-2), "1.1.0", "1.1.0"]);
});

scenario("a nightly is not called the first bad one when the one before it was skipped", async (world) => {
  project(world);
  const judge = "{ has 2026-08-18 && exit 125; has 'nightly-2026-08-(19|2)'; }";
  const { stdout } = await world.ok(["upgrade", "roc", ...failingIf(judge)]);
  assert.match(stdout, /fails with nightly-2026-08-19-\w+; the first bad one may be among the 1 skipped/);
});

scenario("a command that only skips blames no nightly", async (world) => {
  project(world);
  const { heldBack: [held] } = await world.json(["upgrade", "roc", ...failingIf(`! has ${WEEK[0]} && exit 125`)]);
  assert.deepEqual([held.firstBad, state(world)[0]], [null, WEEK[0]]);
});

scenario("an entry that is renamed during a failing trial still goes back", async (world) => {
  project(world);
  const rename = "has /1.1.0/ && sed s/json:/js:/ main.roc >../new && cp ../new main.roc";
  await world.ok(["upgrade", "json", ...failingIf(rename)]);
  assert.deepEqual([state(world), world.read("main.roc").includes("js:")], [[WEEK[0], "1.0.0", "1.0.0"], true]);
});

scenario("a file that is moved during a trial is reported, with what it held", async (world) => {
  project(world);
  const { stderr } = await world.run(["upgrade", "json", ...failingIf("has /1.1.0/ && mv main.roc app.roc")]);
  assert.match(stderr, /main\.roc was moved or deleted meanwhile, so its `json` was not put back\n.*\/1\.0\.0\//);
});

scenario("an entry that is gone before its trial is not called upgraded", async (world) => {
  project(world);
  const drop = "grep -v json: main.roc >../new && cp ../new main.roc && false";
  await world.fails(["upgrade", "json", ...failingIf(drop)], /main\.roc was changed meanwhile/);
});

scenario("the newest release of a package that passes is taken", async (world) => {
  world.publish();
  const { release } = packageRepository(world, "acme/json");
  const [json] = ["1.0.0", "1.1.0", "1.2.0", "1.3.0"].map((tag) => release(tag));
  world.app({ roc: NEW, json });
  const { heldBack } = await world.json(["upgrade", ...failingIf("has download/1.[13].0")]);
  assert.deepEqual([state(world), heldBack.map(({ to }) => to)], [[NEW, "1.2.0"], ["1.3.0"]]);
});

for (const [needy, needed] of [["json", "csv"], ["csv", "json"]]) {
  scenario(`${needy} is kept with the upgrade that it needs, and only the bad release is blamed`, async (world) => {
    project(world);
    const { release } = packageRepository(world, "acme/bad");
    const [bad] = ["1.0.0", "1.1.0"].map((tag) => release(tag));
    world.write("main.roc", world.read("main.roc").replace("\n}", `\n    bad: "${bad}",\n}`));
    const moved = (name) => `has ${name}/releases/download/1.1.0`;
    const { heldBack } = await world.json([
      "upgrade",
      ...failingIf(`${moved("bad")} || { ${moved(needy)} && ! ${moved(needed)}; }`),
    ]);
    assert.deepEqual([state(world), heldBack.map(({ name }) => name)], [[NEW, "1.1.0", "1.1.0", "1.0.0"], [
      "acme/bad",
    ]]);
  });
}

scenario("the first run's exit status is shown, and Roc's 2 is explained", async (world) => {
  project(world);
  await world.fails(["upgrade", "--", "sh", "-c", "exit 2"], /exited with status 2\nhint: .*warnings and no errors/);
  assert.doesNotMatch((await world.fails(["upgrade", "--", "sh", "-c", "exit 3"], /status 3/)).stderr, /warnings/);
});
