/** `rocup check` and `rocup test`, with stand-in compilers. test/conformance has them with a real one. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { judged, publishJudges } from "../../support/judging.ts";
import { snapshot } from "../../support/repositories.ts";
import { MID, NEW, OLD, scenario, until } from "../../support/world.ts";

function start(world) {
  publishJudges(world, [OLD, MID, NEW]);
  world.write(".roc-version", MID);
}

async function verdicts(world, line, options?) {
  const { stdout, status } = await world.run(["--json", ...line.split(" ")], options);
  return [status, ...JSON.parse(stdout).map(({ file, status }) => `${path.relative(world.project, file)} ${status}`)];
}

scenario("each root gets its own compiler, apps with no header too, and modules none", async (world) => {
  start(world);
  const files = [
    judged(world, "a.roc", { check: "echo $command $@" }),
    judged(world, "b.roc", { entries: { roc: NEW } }),
    world.write("hello/hello.roc", "# A greeting\nmain! = |_| {}\n"),
  ];
  world.write("Module.roc", "Module := []\n# main! = 1\n");
  world.write("Old.roc", "module [main!]\nmain! = 1\n");
  assert.deepEqual(await world.json("test -- --verbose x"), [
    { file: files[0], version: MID, status: "passed", output: "test --verbose x\n", tests: null },
    { file: files[1], version: NEW, status: "passed", output: "", tests: null },
    { file: files[2], version: MID, status: "passed", output: "", tests: null },
  ]);
});

scenario("failures are printed whole and unmixed, and the last line repeats one", async (world) => {
  start(world);
  const talk = (word) =>
    `for n in 1 2 3; do echo ${word} $n; sleep 0.02; done; sleep 0.1; printf '\\tend\\033[31m\\033]0;x\\n' >&2; exit 1`;
  for (const name of ["a", "b"]) judged(world, `my ${name}.roc`, { check: talk(name) });
  judged(world, "good.roc");
  const { stdout, status } = await world.run("check --jobs 3 -- --no-cache");
  assert.equal(status, 1);
  for (const name of ["a", "b"]) {
    assert.ok(stdout.includes(`\nmy ${name}.roc:\n${name} 1\n${name} 2\n${name} 3\n\tend\\u001b]0;x\n`), stdout);
  }
  assert.match(
    stdout,
    /^((passed|failed) +\S.*\n){3}\n[^]*\n3 roots: 1 passed, 2 failed\nTo repeat one: rocup check 'my a.roc' -- --no-cache\n$/,
  );
});

scenario("warnings pass, unless --strict is given; a crash is a failure that says so", async (world) => {
  start(world);
  judged(world, "a.roc", { check: "echo unused; exit 2", test: "" });
  assert.deepEqual([await verdicts(world, "check"), await verdicts(world, "check --strict")], [[0, "a.roc warnings"], [
    1,
    "a.roc warnings",
  ]]);
  assert.match((await world.run("check --strict")).stdout, /a\.roc:\nunused\n/);
  judged(world, "a.roc", { check: "kill -SEGV $$" });
  assert.match((await world.run("check")).stdout, /roc check was ended by SIGSEGV/);
});

scenario("what --exclude leaves out is neither synced nor run", async (world) => {
  start(world);
  judged(world, "a.roc");
  const gone = world.server.package("Gone");
  world.server.files.delete(new URL(gone.url).pathname);
  judged(world, "tests/fixtures/gone.roc", { entries: { gone: gone.url } });
  judged(world, "tests/fixtures/pin.roc", { entries: { roc: "0.9.9" } });
  for (const glob of ["fixtures", "tests/fixtures/**", "./tests/*/*.roc", "**/fixtures/", `${world.project}/tests`]) {
    assert.deepEqual(await verdicts(world, `check --exclude ${glob}`), [0, "a.roc passed"], glob);
  }
  assert.deepEqual(world.server.take(/Gone|0\.9\.9/), []);
  const [, missing, unpublished] = JSON.parse((await world.run("check --json")).stdout);
  assert.deepEqual([missing.status, unpublished.status, unpublished.version], ["failed", "failed", null]);
  assert.match(missing.output + unpublished.output, /cannot fetch .*404[^]*no such compiler/);
  await world.fails("check --exclude *.roc", /leaves no root/);
});

scenario("a root that is named alone gets the compiler that it has among the rest", async (world) => {
  publishJudges(world, [OLD, MID, NEW]);
  judged(world, "main.roc");
  judged(world, "examples/pinned.roc", { entries: { roc: MID } });
  world.write("hello/hello.roc", "main! = |_| {}\n");
  for (const place of ["main.roc", "hello", "hello/hello.roc"]) {
    const results = await world.json(`check ${place} ${place}`);
    assert.deepEqual(results.map(({ file, version }) => [file.includes(place), version]), [[true, MID]]);
  }
  await world.fails(`check ${world.write("notes.txt", "")}`, /not a Roc file/);
});

scenario("--jobs says how many run at once", async (world) => {
  start(world);
  for (const name of ["a", "b", "c"]) {
    judged(world, `${name}.roc`, { check: "mkdir ../busy || exit 1; sleep 0.05; rmdir ../busy" });
  }
  await world.ok("check --jobs 1");
  const meet = "touch ../met-$file; until [ $(ls ../met-* | wc -l) = 3 ]; do sleep 0.02; done";
  for (const name of ["a", "b", "c"]) judged(world, `${name}.roc`, { check: meet });
  await world.ok("check --jobs 3 --timeout 1min");
  await world.fails("check --jobs 0", /not valid for --jobs/, { status: 2 });
});

scenario("--timeout fails the root that hangs, and keeps what it printed", async (world) => {
  start(world);
  judged(world, "a.roc", { test: "echo begun; sleep 600" });
  const [{ status, output }] = JSON.parse((await world.run("test --timeout 1s --json")).stdout);
  assert.deepEqual([status, output], ["failed", "begun\nroc test did not finish within 1 second\n"]);
});

scenario("--roc tries another compiler, and starts no more roots after a signal", async (world) => {
  start(world);
  judged(world, "a.roc", { entries: { roc: MID } });
  await world.ok(`install ${MID}`);
  const before = snapshot(world);
  assert.deepEqual((await world.json("check --roc nightly")).map(({ version, status }) => [version, status]), [[
    NEW,
    "passed",
  ]]);
  assert.deepEqual([snapshot(world), await world.rocVersion()], [before, MID]);

  for (const name of ["b", "c"]) judged(world, `${name}.roc`, { check: `touch ${world.base}/$file; sleep 600` });
  const { child, done } = world.begin(`check --jobs 1 --roc ${NEW}`);
  await until(() => fs.existsSync(`${world.base}/b.roc`));
  child.kill("SIGTERM");
  assert.deepEqual([(await done).signal, world.read("a.roc").includes(MID), fs.existsSync(`${world.base}/c.roc`)], [
    "SIGTERM",
    true,
    false,
  ]);
});

scenario("ROCUP_VERSION decides, as it does for roc, and edits nothing", async (world) => {
  start(world);
  judged(world, "a.roc", { entries: { roc: MID } });
  assert.deepEqual(await verdicts(world, "check", { env: { ROCUP_VERSION: NEW } }), [0, "a.roc warnings"]);
});

scenario("under GitHub Actions a failure is annotated, at its line if the compiler gives one", async (world) => {
  start(world);
  world.write("sub/Util.roc", "Util := []\n");
  judged(world, "sub/a,b.roc", { check: "echo 100%; echo more; exit 1" });
  judged(world, "sub/c.roc", { check: "echo '── ✗ name not in scope ───── Util.roc:3:15'; exit 1" });
  const options = { cwd: `${world.project}/sub`, env: { GITHUB_ACTIONS: "true", GITHUB_WORKSPACE: world.project } };
  const { stdout } = await world.run("check", options);
  assert.match(
    stdout,
    /^::error file=sub\/a%2Cb.roc,title=.*::100%25%0Amore\n::error file=sub\/Util.roc,line=3,col=15,/m,
  );
  assert.equal(JSON.parse((await world.run("check --json", options)).stdout).length, 2);
  assert.doesNotMatch((await world.run("check")).all, /::error/);
});

scenario(
  "a folder of modules that is named is run itself, and not passed on behalf of the main.roc above",
  async (world) => {
    start(world);
    judged(world, "main.roc");
    world.write("tests/T.roc", "T := []\n# test: exit 1\n");
    world.write("docs/notes.txt", "");
    assert.deepEqual(await verdicts(world, "test tests"), [1, "tests/T.roc failed"]);
    await world.fails("test docs", /no Roc file in docs/);
    const inTests = { cwd: `${world.project}/tests` };
    assert.deepEqual(await verdicts(world, "test .. T.roc --exclude ../tests/*.roc", inTests), [0, "main.roc passed"]);
    assert.match((await world.ok("test --exclude tsets")).stderr, /--exclude tsets matches no root/);
  },
);
