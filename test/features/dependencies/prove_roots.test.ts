/** The compiler's own say in a proof, with stand-in compilers. */
import assert from "node:assert/strict";
import { publisher, releasesIn } from "../../support/graphs.ts";
import { judged, publishJudges } from "../../support/judging.ts";
import { snapshot } from "../../support/repositories.ts";
import { MID, NEW, ROCUP, scenario } from "../../support/world.ts";

/** Returns the entries of a root that uses `kit`, which has two newer releases. */
function start(world, pin = NEW) {
  publishJudges(world, [MID, NEW]);
  world.write(".roc-version", pin);
  const publish = publisher(world);
  const [kit] = ["1.0.0", "1.1.0", "1.2.0"].map((tag) => publish("kit", tag));
  return { kit };
}

const BREAKS = "! grep -q 'download/1[.]2' $file || { echo too new; exit 1; }";

for (const proof of ["--prove", "-- true"]) {
  scenario(`upgrade ${proof} holds back a release with which only an example no longer checks`, async (world) => {
    const entries = start(world);
    judged(world, "main.roc", { entries });
    judged(world, "examples/a.roc", { entries, check: BREAKS });
    const { stdout } = await world.ok(`upgrade ${proof}`);
    assert.match(stdout, /Held back acme\/kit 1.2.0: `roc check examples\/a.roc` fails with it\n {2}too new\n/);
    assert.deepEqual(releasesIn(world), ["kit 1.1.0"]);
  });
}

scenario("--prove holds tests to what they did before, and says which roots proved nothing", async (world) => {
  const entries = start(world);
  judged(world, "tested.roc", { entries, test: BREAKS });
  judged(world, "failing.roc", { entries, test: "exit 1" });
  judged(world, "warned.roc", { entries, check: "exit 2" });
  const broken = judged(world, "broken.roc", { entries, check: "exit 1" });
  const { upgraded, heldBack, proved, unproved } = await world.json("upgrade --prove");
  assert.deepEqual([upgraded[0].to, heldBack[0].why, proved, unproved], [
    "1.1.0",
    "`roc test tested.roc` fails with it",
    true,
    [broken],
  ]);
});

scenario("a root is tried when a package that it names by path changes, or its compiler does", async (world) => {
  judged(world, "package/main.roc", { entries: start(world, MID) });
  judged(world, "app.roc", {
    entries: { own: "package/main.roc" },
    check: BREAKS.replace("$file", "package/main.roc"),
  });
  world.write("hello.roc", `main! = |_| {}\n# check: [ $version = ${MID} ] || exit 1\n`);
  const { heldBack } = await world.json("upgrade --prove");
  assert.deepEqual(heldBack.map(({ why }) => /`.*`/.exec(why)[0]), ["`roc check hello.roc`", "`roc check app.roc`"]);
  assert.deepEqual([world.read(".roc-version"), releasesIn(world, "package/main.roc")], [MID, ["kit 1.1.0"]]);
});

scenario("--prove refuses where no root checks, and a plain upgrade says that it tried nothing", async (world) => {
  judged(world, "main.roc", { entries: start(world), check: "exit 1" });
  const before = snapshot(world);
  await world.fails("upgrade --prove", /`roc check` already fails for every app and package/);
  assert.deepEqual(snapshot(world), before);
  assert.match((await world.ok("upgrade")).stdout, /Nothing was tried.*--prove/);
});

scenario("rocup test can be the command", async (world) => {
  judged(world, "main.roc", { entries: { ...start(world, MID), roc: MID }, test: BREAKS });
  await world.ok(["upgrade", "--", ...ROCUP, "test", "--strict"]);
  assert.deepEqual([world.read(".roc-version"), releasesIn(world)], [NEW, ["kit 1.1.0"]]);
});

scenario("from a package's own folder, the examples that name it by path are tried too", async (world) => {
  world.write("package/main.roc", `package [] { kit: "${start(world).kit}" }\n`);
  judged(world, "examples/a.roc", {
    entries: { own: "../package/main.roc" },
    check: BREAKS.replace("$file", "main.roc"),
  });
  await world.ok("upgrade --prove", { cwd: `${world.project}/package` });
  assert.deepEqual(releasesIn(world, "package/main.roc"), ["kit 1.1.0"]);
});
