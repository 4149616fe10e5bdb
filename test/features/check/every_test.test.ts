/** Which files `check` and `test` give to the compiler, so that a pass means that everything ran. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { judged, publishJudges } from "../../support/judging.ts";
import { ALICE, AS_ROOT, user } from "../../support/users.ts";
import { MID, scenario } from "../../support/world.ts";

function start(world, files: Record<string, string> = {}, version = MID) {
  publishJudges(world, [version]);
  world.write(".roc-version", version);
  for (const [name, text] of Object.entries(files)) world.write(name, text);
}

async function results(world, line, options?) {
  const { stdout, all } = await world.run(`--json ${line}`, options);
  assert.ok(stdout, all);
  return JSON.parse(stdout).map((result) => ({ ...result, file: path.relative(world.project, result.file) }));
}

const filesRun = async (world, line, options?) => (await results(world, line, options)).map(({ file }) => file);

const TEST = "expect 1 == 1\n";

scenario("test also runs each file that has tests and that no root imports", async (world) => {
  start(world, {
    "main.roc": 'app [main!] {}\nimport Direct\nimport "Embedded.roc" as text : Str\n',
    "Direct.roc": `import Sub/Indirect\n${TEST}`,
    "Sub/Indirect.roc": TEST,
    "Embedded.roc": TEST,
    "Hanoi.roc": `Hanoi := [].{\n\t${TEST}}\n# test: exit 1\n`,
    "NoTests.roc": '# expect 1 == 1\ntext = "expect"\nunexpected = record.expect\n',
    "tests/only.roc": `\ufeff${TEST}`,
  });
  fs.symlinkSync("../Direct.roc", `${world.project}/tests/Alias.roc`);
  assert.deepEqual(await filesRun(world, "test"), ["main.roc", "Embedded.roc", "Hanoi.roc", "tests/only.roc"]);
  const { status, stdout } = await world.run("test");
  assert.equal(status, 1);
  assert.match(stdout, /1 root and 3 other files: 3 passed, 1 failed\nTo repeat one: rocup test Hanoi\.roc\n/);
  assert.deepEqual(await filesRun(world, "test main.roc"), ["main.roc"]);
  assert.deepEqual(await filesRun(world, "test --exclude tests --exclude [EH]*"), ["main.roc"]);
});

scenario("the imports are read by the rules of the root's compiler", async (world) => {
  const files = { "main.roc": "app [main!] {}\nimport A.B\n", "A.roc": TEST, "A/B.roc": TEST };
  start(world, files);
  assert.deepEqual(await filesRun(world, "test"), ["main.roc", "A/B.roc"]);
  start(world, files, "alpha4-rolling");
  assert.deepEqual(await filesRun(world, "test"), ["main.roc", "A.roc"]);
});

scenario("a module that another root imports from a path dependency counts as imported", async (world) => {
  start(world, {
    "app.roc": 'app [main!] { lib: "lib/main.roc" }\nimport lib.Used\nimport lib.Widget\n',
    "lib/main.roc": 'platform "" requires {} exposes [Used, Widget] packages {} provides {}\nimport Src/Widget\n',
    "lib/Used.roc": TEST,
    "lib/Src/Widget.roc": TEST,
    "lib/Widget.roc": TEST,
  });
  assert.deepEqual(await filesRun(world, "test"), ["app.roc", "lib/main.roc", "lib/Widget.roc"]);
});

scenario("the modules that a root imports are left out with that root", async (world) => {
  start(world, {
    "a.roc": "app [main!] {}\n",
    "wip/main.roc": "package [A] {}\n",
    "wip/A.roc": TEST,
    "wip/B.roc": TEST,
  });
  assert.deepEqual(await filesRun(world, "test --exclude wip/main.roc"), ["a.roc", "wip/B.roc"]);
  world.write(".rocupignore", "wip/main.roc\n");
  assert.deepEqual(await filesRun(world, "test"), ["a.roc", "wip/B.roc"]);
  assert.deepEqual(await filesRun(world, "test wip"), ["wip/B.roc"]);
});

scenario("a test file that the compiler cannot start on runs through the file that imports it", async (world) => {
  start(world, {
    "main.roc": "package [A] {}\n",
    "A.roc": "",
    "All.roc": `import Tests/OfA\nimport Tests/Alone\n${TEST}`,
    "Tests/OfA.roc": `import ../A\n${TEST}`,
    "Tests/Alone.roc": TEST,
    "Tests/Orphan.roc": `import ../A\n${TEST}`,
  });
  assert.deepEqual(await filesRun(world, "test"), ["main.roc", "All.roc", "Tests/Alone.roc", "Tests/Orphan.roc"]);
});

scenario("a module that imports a package is tested with the root that has that package", async (world) => {
  const showArguments = `${TEST}# test: echo $@\n`;
  start(world, {
    "lib/main.roc": "package [] {}\n",
    "main.roc": 'package [] { lib: "lib/main.roc" }\n',
    "sub/Alone.roc": showArguments,
    "sub/Rooted.roc": `import /Alone\n${showArguments}`,
    "sub/Top.roc": `import lib.Words\n${showArguments}`,
    "sub/app.roc": 'app [main!] { other: "../lib/main.roc" }\n',
    "sub/Beside.roc": `import Helper\n${showArguments}`,
    "sub/Helper.roc": "import other.Words\n",
  });
  const outputs = async (line) => (await results(world, line)).map(({ output }) => output.trim());
  assert.deepEqual((await outputs("test")).slice(3), ["", "--main=sub/app.roc", "--main=main.roc", "--main=main.roc"]);
  assert.deepEqual(await outputs("test sub/Beside.roc"), ["--main=sub/app.roc"]);
  assert.deepEqual(await outputs("test sub/Beside.roc -- --main=main.roc"), ["--main=main.roc"]);
});

scenario("check counts the files that no root reaches, and --verbose lists them", async (world) => {
  start(world, { "main.roc": "app [main!] {}\nimport A\n", "A.roc": "", "B.roc": TEST, "sub/C.roc": "" });
  const { stderr } = await world.ok("check");
  assert.match(stderr, /did not check 2 Roc files that no app or package imports/);
  assert.doesNotMatch(stderr, /B\.roc/);
  assert.match((await world.ok("check --verbose")).stderr, /lists them\n {2}B\.roc\n {2}sub\/C\.roc\n/);
  assert.doesNotMatch((await world.ok("check main.roc")).stderr, /did not check/);
});

scenario(
  "a main.roc is given to the compiler whatever it holds, and so is any root under a conflict",
  async (world) => {
    start(world, {
      "good.roc": "app [main!] {}\n",
      "conflict/main.roc": "<<<<<<< HEAD\npackage [] {}\n# check: exit 1\n",
      "empty/main.roc": "",
      "other.roc": "<<<<<<< HEAD\napp [main] {}\n# check: exit 1\n",
      "stray.roc": "oops\npackage\n\t[] {}\n",
    });
    fs.symlinkSync("gone.roc", `${world.project}/main.roc`);
    for (const command of ["check", "test"]) {
      const run = ["conflict/main.roc", "empty/main.roc", "good.roc", "main.roc", "other.roc", "stray.roc"];
      assert.deepEqual([await filesRun(world, command), (await world.run(command)).status], [run, 1]);
    }
  },
);

scenario("a file that cannot be read fails, unless it is left out", async (world) => {
  start(world, { "good.roc": "app [main!] {}\n" });
  world.write("secret.roc", "app [main!] {}\n", 0o600);
  const alice = user(world, ALICE);
  const [good, secret] = await results(world, "check", alice);
  assert.deepEqual([good.status, secret.status], ["passed", "failed"]);
  assert.match(secret.output, /permission denied: .*secret\.roc/);
  await world.ok("check --exclude secret.roc", alice);
}, AS_ROOT);

scenario("the number of tests is shown for each file and in total, and the exit status decides", async (world) => {
  start(world);
  judged(world, "a.roc", { test: "echo 'All (3) tests passed in 1.2 ms.'" });
  judged(world, "b.roc", { test: "echo 'Ran 2 tests in 1.2 ms.:'; exit 1" });
  judged(world, "c.roc", { test: "echo 'All (0) tests passed in 1.2 ms.'; exit 1" });
  judged(world, "d.roc");
  assert.deepEqual((await results(world, "test")).map(({ status, tests }) => [status, tests]), [
    ["passed", 3],
    ["failed", 2],
    ["failed", 0],
    ["passed", null],
  ]);
  const { stdout } = await world.run("test");
  assert.match(stdout, /^passed +a\.roc .* 3 tests$/m);
  assert.match(stdout, /^5 tests ran, not counting 1 file for which/m);
});

scenario("test warns if no test ran, and not if the number is unknown", async (world) => {
  start(world);
  judged(world, "a.roc", { test: "echo 'All (0) tests passed in 1.2 ms.'" });
  assert.match((await world.ok("test --quiet")).stderr, /^warning: no tests ran/);
  judged(world, "b.roc");
  assert.equal((await world.ok("test --quiet")).stderr, "");
});

scenario(".rocupignore leaves files out as .gitignore would, from any folder", async (world) => {
  start(world, {
    ".rocupignore": "\ufeff# meant to fail\r\nfixtures/\r\n*.bad.roc\r\n",
    "tests/.rocupignore": "!kept.bad.roc\n/Here.roc\n",
    "tests/Here.roc": TEST,
    "tests/deep/Here.roc": TEST,
    "tests/fixtures/main.roc": "",
  });
  for (const name of ["a.roc", "a.bad.roc", "tests/kept.bad.roc", "tests/fixtures/b.roc"]) judged(world, name);
  assert.deepEqual(await filesRun(world, "test"), ["a.roc", "tests/kept.bad.roc", "tests/deep/Here.roc"]);
  assert.deepEqual(await filesRun(world, "check tests"), ["tests/kept.bad.roc"]);
  assert.deepEqual(await filesRun(world, "check", { cwd: `${world.project}/tests` }), ["tests/kept.bad.roc"]);
  assert.match((await world.ok("check")).stderr, /\.rocupignore leaves out 4 files\n.*did not check 1 Roc file /);
});

scenario("a file or folder that is named is run even if .rocupignore has it", async (world) => {
  start(world, { ".rocupignore": "fixtures/\nbad/*.roc\n" });
  for (const name of ["main.roc", "fixtures/a.roc", "bad/b.roc"]) judged(world, name);
  assert.deepEqual(await filesRun(world, "check fixtures bad/b.roc"), ["fixtures/a.roc", "bad/b.roc"]);
  await world.fails("check bad", /\.rocupignore leaves out every Roc file in bad/);
});

scenario("--watch is refused, with the command that can watch", async (world) => {
  for (const command of ["check", "test"]) {
    await world.fails(`${command} -- --watch`, new RegExp(`rocup run ${command} --watch FILE`), { status: 2 });
  }
});
