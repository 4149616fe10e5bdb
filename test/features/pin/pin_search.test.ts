/** `rocup pin --search`, over every real nightly's tag, with stand-in compilers. */
import assert from "node:assert/strict";
import { judged, publishJudges } from "../../support/judging.ts";
import { flakeLock, snapshot } from "../../support/repositories.ts";
import { dayOf, NIGHTLY_TAGS } from "../../support/server.ts";
import { MID, NEW, OLD, scenario } from "../../support/world.ts";

const between = (from, to) => `[ $day -ge ${from} ] && [ $day -le ${to} ] || exit 1`;
const downloads = (world) => world.server.take(/^\/roc-lang\/.*\/download\//).length;

function start(world, guess = "2026-04-15") {
  publishJudges(world, [...NIGHTLY_TAGS, "alpha3-rolling", "alpha4-rolling"]);
  flakeLock(world, "abcdef0", guess);
}

for (
  const [side, from, to, day] of [["older", 20260201, 20260224, "2026-02-24"], [
    "newer",
    20260601,
    20260624,
    "2026-06-24",
  ]]
) {
  scenario(`it pins the newest of a few weeks that are ${side} than the guess`, async (world) => {
    start(world);
    judged(world, "package/main.roc", { check: between(from, 20261231) });
    judged(world, "examples/a.roc", { check: between(20250101, to) });
    const { version, failing, complete } = await world.json("pin --search");
    assert.deepEqual([dayOf(version), world.read(".roc-version"), failing, complete], [day, `${version}\n`, [], true]);
    assert.ok(downloads(world) <= 20);
    await world.ok("check --offline");
  });
}

scenario("it tries the other generation too, and takes a pin out of a header for it", async (world) => {
  start(world);
  judged(world, "main.roc", { entries: { roc: NEW }, check: "[ $version = alpha3-rolling ] || exit 1" });
  await world.ok("pin --search");
  assert.deepEqual([world.read(".roc-version"), world.read("main.roc").includes("roc:")], ["alpha3\n", false]);
});

scenario("where none passes every root it takes the one that passes most, and lists the rest", async (world) => {
  start(world, "2026-08-10");
  judged(world, "a.roc", { entries: { roc: NEW }, check: between(20260801, 20260812) });
  judged(world, "b.roc");
  judged(world, "fixture.roc", { check: "exit 1" });
  assert.match(
    (await world.ok("pin --search")).stdout,
    /Pinned nightly-2026-08-12-.*\n.*1 root that this one fails:\n {2}fixture.roc\n/,
  );
  assert.ok(downloads(world) <= 20 && world.read("a.roc").includes("nightly-2026-08-12"));
  assert.deepEqual((await world.json("pin --search --exclude fixture.roc")).failing, []);
});

scenario("it pins nothing if none passes any, after 20 downloads", async (world) => {
  start(world);
  judged(world, "main.roc", { entries: { roc: NEW }, check: "exit 1" });
  const before = snapshot(world);
  await world.fails("pin --search", /no root checks with any of the 20 compilers[^]*nothing was pinned/);
  assert.deepEqual([snapshot(world), downloads(world)], [before, 20]);
});

scenario("with a command, that decides, and a commit that has no nightly is no obstacle", async (world) => {
  publishJudges(world, [OLD, MID, NEW]);
  judged(world, "main.roc", { check: "exit 1" });
  world.write(".roc-version", "abcdef0\n");
  await world.ok(["pin", "--search", "--", "sh", "-c", `! roc version | grep -q ${NEW}`]);
  assert.equal(world.read(".roc-version"), "90da19f\n");
});

scenario("a package that cannot be had stops the search before any compiler is downloaded", async (world) => {
  publishJudges(world, [NEW]);
  const { url } = world.server.package("Gone");
  world.server.files.delete(new URL(url).pathname);
  judged(world, "main.roc", { entries: { url } });
  await world.fails("pin --search", /cannot fetch/);
  assert.equal(downloads(world), 0);
});

scenario("a search takes no version, and `--` without one only ends the options", async (world) => {
  publishJudges(world, [NEW]);
  judged(world, "main.roc");
  await world.fails("pin nightly --search", /finds the version itself/, { status: 2 });
  await world.ok("pin -- nightly");
});

scenario("a root that any compiler checks does not end the search for the others", async (world) => {
  start(world);
  judged(world, "main.roc", { entries: { roc: NEW }, check: between(20260514, 20260607) });
  judged(world, "easy.roc");
  const { version, failing } = await world.json("pin --search");
  assert.deepEqual([dayOf(version), failing], ["2026-06-07", []]);
});

scenario("a root that is excluded or fails keeps its own pin", async (world) => {
  publishJudges(world, [MID, NEW]);
  for (const name of ["main.roc", "other.roc"]) judged(world, name, { entries: { roc: MID }, check: "" });
  judged(world, "new.roc", { check: `[ $version = ${NEW} ] || exit 1` });
  for (const name of ["legacy.roc", "stuck.roc"]) {
    judged(world, name, { entries: { roc: MID }, check: `[ $version = ${MID} ] || exit 1` });
  }
  await world.ok("pin --search --exclude legacy.roc");
  assert.deepEqual(["main", "other", "legacy", "stuck"].map((name) => world.read(`${name}.roc`).includes(`"${NEW}"`)), [
    true,
    true,
    false,
    false,
  ]);
  await world.ok("check --strict");
});

scenario("a compiler that cannot be had is skipped, and the search is then not called complete", async (world) => {
  publishJudges(world, [OLD, MID, NEW]);
  judged(world, "main.roc", { entries: { roc: MID } });
  for (const file of world.server.files.keys()) if (file.includes(NEW)) world.server.files.delete(file);
  for (const flags of ["", " --offline"]) {
    const { version, complete } = await world.json(`pin --search${flags}`);
    assert.deepEqual([version, complete], [MID, false]);
  }
});
