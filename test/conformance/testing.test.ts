/** `test`, `--with` and `--prove` with a real compiler, which decides what a root reaches and what a copy must hold. */
import assert from "node:assert/strict";
import path from "node:path";
import { commitOn, packageRepository } from "../support/repositories.ts";
import { appText, bundlePackage, bundlePlatform, packageText, VERSION, withRealCompiler } from "./real_compiler.ts";

const moduleText = (name: string, value = "1", imports = "") =>
  `${imports}\n${name} := [].{\n\tvalue : U8\n\tvalue = ${value}\n}\n`;

async function results(world, line: string) {
  const { stdout, all } = await world.run(`${line} --json`);
  assert.ok(stdout, all);
  return JSON.parse(stdout).map((result) => ({ ...result, file: path.relative(world.project, result.file) }));
}

withRealCompiler("a failing expect is reported in every file, whether or not a root imports it", async (world) => {
  const json = world.server.serve(await bundlePackage(world, "Words"));
  world.write(".roc-version", VERSION);
  const files = {
    "package/main.roc": `package [Exposed] { json: "${json.url}" }\n`,
    "package/Exposed.roc": moduleText("Exposed", "Inner.value", "import Sub/Inner"),
    "package/Sub/Inner.roc": moduleText("Inner"),
    "package/UsesPackage.roc": moduleText("UsesPackage", "Words.value", "import json.Words"),
    "package/Sub/FromTop.roc": moduleText("FromTop", "Exposed.value", "import /Exposed"),
    "tests/only_tests.roc": "",
    "hello/main.roc": "main! = |_| Ok({})\n",
    "hello/Unused.roc": moduleText("Unused"),
  };
  for (const [name, text] of Object.entries(files)) world.write(name, `${text}\nexpect 1 == 1\n`);
  assert.deepEqual((await results(world, "test")).map(({ file, status, tests }) => `${file} ${status} ${tests}`), [
    "hello/main.roc passed 1",
    "package/main.roc passed 3",
    "hello/Unused.roc passed 1",
    "package/Sub/FromTop.roc passed 4",
    "package/UsesPackage.roc passed 4",
    "tests/only_tests.roc passed 1",
  ]);

  for (const [name, text] of Object.entries(files)) world.write(name, `${text}\nexpect 1 == 2\n`);
  const { stdout } = await world.run("test");
  const reported = [...stdout.matchAll(/✗ fail ─+ (.+):\d+:\d+$/gm)].map(([, file]) =>
    path.relative(world.project, file)
  );
  assert.deepEqual(reported.sort(), Object.keys(files).sort());
});

withRealCompiler("--with reaches into a downloaded package, and the error there names it", async (world) => {
  const [words, middle, cli] = ["words", "middle", "cli"].map((name) => packageRepository(world, `acme/${name}`));
  const needs = { w: words.release("1.0.0", { archive: await bundlePackage(world, "Words") }) };
  const uses = middle.release("1.2.0", {
    archive: await bundlePackage(world, "Middle", { needs, value: "Words.value", imports: "import w.Words" }),
  });
  const platform = cli.release("1.0.0", { archive: await bundlePlatform(world) });
  world.write("app.roc", appText(platform, { middle: uses, roc: VERSION }, "middle.Middle") + "expect main == 2\n");
  world.write("../fork/main.roc", "package [Words] {}\n");
  world.write("../fork/Words.roc", moduleText("Words", "2"));
  assert.deepEqual((await results(world, "test")).map(({ status }) => status), ["failed"]);
  await world.ok("test --strict --with acme/words=../fork");

  world.write("../fork/Words.roc", moduleText("Words").replaceAll("value", "renamed"));
  const [{ status, output }] = await results(world, "check --with acme/words=../fork");
  assert.equal(status, "failed");
  assert.match(output, /Middle\.roc:\d+:\d+\n\(in the package acme\/middle 1\.2\.0\)\n[^]*Words\.value does not exist/);
  assert.doesNotMatch(output, /scratch/);
});

withRealCompiler("a run in a scratch copy prints what a run in the project prints", async (world) => {
  const older = "nightly-2026-08-10-0000000";
  world.write("../lib/main.roc", "package [Lib] {}\n");
  world.write("../lib/Lib.roc", moduleText("Lib", '"text"'));
  world.write("../data.txt", "");
  const body = 'import lib.Lib\nimport Gone\nimport "../data.txt" as data : Str\n';
  const outputs = [];
  for (const [roc, line] of [[VERSION, "check"], [older, `check --roc ${VERSION}`]]) {
    for (const imports of [body, body.replace("import Gone\n", "")]) {
      world.write("main.roc", packageText({ lib: "../lib/main.roc", roc }) + imports);
      // The compiler breaks its prose at other spaces when a path is longer.
      outputs.push((await results(world, line))[0].output.replace(/:\s*FileNotFound/, ": FileNotFound"));
    }
  }
  assert.match(outputs[0] + outputs[1], /Gone\.roc: FileNotFound[^]*lib\/Lib\.roc:\d/);
  assert.deepEqual(outputs.slice(2), outputs.slice(0, 2));
});

withRealCompiler("--prove holds back a broken release while a script saves files and runs git", async (world) => {
  const words = packageRepository(world, "acme/words");
  const [first, good] = [
    words.release("1.0.0", { archive: await bundlePackage(world, "Words") }),
    words.release("1.1.0", { archive: await bundlePackage(world, "Words", { value: "0 + 1" }) }),
    words.release("1.2.0", { archive: await bundlePackage(world, "Words", { value: "2" }) }),
  ];
  world.write("main.roc", packageText({ words: first, roc: VERSION }));
  world.write("value_test.roc", "import words.Words\n\nexpect Words.value == 1\n");
  await commitOn(world, "2026-08-22", ["."]);
  await world.ok("sync");

  const upgrade = world.begin("upgrade words --prove");
  await upgrade.saw(/Trying the project/);
  const git = "git -c user.name=test -c user.email=test@localhost";
  const meddle = `for n in 1 2 3; do echo "# save $n" >>value_test.roc; ${git} stash -q; git stash pop -q; done`;
  assert.equal((await world.exec(["sh", "-ec", meddle])).status, 0);
  const { status, all } = await upgrade.done;
  assert.equal(status, 0, all);
  assert.match(all, /Held back acme\/words 1\.2\.0: `roc test value_test\.roc` fails with it\n {2}── ✗ fail/);
  assert.deepEqual([world.read("main.roc").includes(good), world.read("value_test.roc").match(/save/g).length], [
    true,
    3,
  ]);
});
