/** A project that pins its compiler only in its headers, and has no main.roc at the top. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { turnAutoOn } from "../../support/auto_mode.ts";
import { snapshot } from "../../support/repositories.ts";
import { MID, NEW, ROCUP, scenario } from "../../support/world.ts";

/** 0.1.0 is active, and the headers pin MID. */
async function packageWithExamples(world) {
  world.publish();
  await world.ok(`install 0.1.0 ${MID} ${NEW}`);
  world.write("package/main.roc", `package [] { roc: "${MID}" }\n`);
  world.app({ own: "../package/main.roc", roc: MID }, "examples/a.roc");
}

const current = async (world, folder = ".") =>
  (await world.json("current", { cwd: path.resolve(world.project, folder) })).version;
const lastLine = async (world) => (await world.ok("sync")).stdout.trim().split("\n").at(-1);

scenario("every command that is given no file takes the shared pin", async (world) => {
  await packageWithExamples(world);
  assert.match((await world.ok("exec -- roc fmt package")).stdout, new RegExp(`^stand-in ${MID}:`));
  assert.equal((await world.json("install"))[0].version, MID);
  await world.ok("auto on");
  assert.equal(await current(world), MID);
  assert.match((await world.exec([path.join(world.bin, "roc_language_server")])).all, new RegExp(`^stand-in ${MID}:`));
  assert.equal(await lastLine(world), `roc here now runs ${MID}`);
  assert.equal((await world.json("use")).version, MID);
}, { needs: ["sh"] });

scenario("a folder with no pin follows its repository, unless it is a project of its own", async (world) => {
  await packageWithExamples(world);
  await world.ok("auto on");
  world.write("tests/hello.roc", "main! = |_| Ok({})\n");
  world.write("docs/index.md", "");
  assert.equal(await current(world, "docs"), "0.1.0");
  world.write(".git/HEAD", "");
  assert.deepEqual([await current(world, "docs"), await current(world, "tests")], [MID, MID]);
  assert.equal((await world.json("check", { cwd: `${world.project}/tests` }))[0].version, MID);
  world.app({}, "tests/unpinned.roc");
  assert.equal((await world.json("sync tests")).compilers[0].version, MID);
  world.app({}, "other/main.roc");
  world.write("old/day1.roc", 'app "day1" packages {} provides [main] to pf\n');
  assert.deepEqual([await current(world, "other"), await current(world, "old")], ["0.1.0", "0.1.0"]);
});

scenario("there is no shared pin if the pins differ, or belong to separate projects", async (world) => {
  await packageWithExamples(world);
  await world.ok("auto on");
  const changes = {
    "examples/b.roc": `app [main!] { roc: "${NEW}" }\n`,
    "main.roc": "app [main!] {}\n",
  };
  for (const [name, text] of Object.entries(changes)) {
    const file = world.write(name, text);
    assert.equal(await current(world), "0.1.0", name);
    fs.rmSync(file);
  }
  for (const folder of ["package", "examples"]) world.write(`${folder}/.roc-version`, MID);
  assert.equal(await current(world), "0.1.0");
  world.app({ roc: MID }, "../code/only/main.roc");
  assert.equal(await current(world, "../code"), "0.1.0");
});

scenario(
  "the shared pin holds beside a vendored project, an app with no header, and a default above",
  async (world) => {
    await packageWithExamples(world);
    world.write("vendor/tool/.roc-version", NEW);
    world.write("../.roc-version", NEW);
    const starts = await turnAutoOn(world);
    assert.equal(await world.rocVersion(), NEW);
    world.write(".git/HEAD", "");
    assert.deepEqual([await world.rocVersion(), await world.rocVersion(), starts()], [MID, MID, 2]);
    world.write("main.roc", "main! = |_| Ok({})\n");
    assert.equal((await world.ok("exec -- roc version")).stdout, `Roc compiler version ${MID}\n`);
  },
  { needs: ["sh"] },
);

scenario("auto mode remembers its answer among many files that are not Roc's, or are ignored", async (world) => {
  await packageWithExamples(world);
  world.write(".gitignore", "build\n");
  for (let index = 0; index < 250; index++) {
    for (const name of [`${index}.txt`, `build/${index}`]) world.write(name, "");
  }
  const starts = await turnAutoOn(world);
  assert.deepEqual([await world.rocVersion(), await world.rocVersion(), starts()], [MID, MID, 1]);
}, { needs: ["sh"] });

scenario("sync says which files the shared pin does not reach, and never advises a .roc-version", async (world) => {
  await packageWithExamples(world);
  await world.ok("auto on");
  world.write("tests/hello.roc", "main! = |_| Ok({})\n");
  assert.match(await lastLine(world), new RegExp(`runs tests/hello.roc, for lack of a pin. .*: rocup use ${MID}$`));
  await world.ok(`use ${MID}`);
  assert.equal(await lastLine(world), `roc here now runs ${MID}`);
});

scenario("launching roc with a file loads no project", async (world) => {
  await packageWithExamples(world);
  world.write("hello.roc", "main! = |_| Ok({})\n");
  const { stdout, stderr } = await world.ok("--verbose run check hello.roc");
  assert.deepEqual([stdout, stderr], ["stand-in 0.1.0: [check] [hello.roc]\n", ""]);
  assert.match((await world.ok("--verbose run repl")).stderr, /loading the project/);
});

scenario("auto mode remembers a shared pin, and notices each change that could alter it", async (world) => {
  await packageWithExamples(world);
  world.write("LICENSE", "Some words\n");
  const starts = await turnAutoOn(world);
  assert.deepEqual([await world.rocVersion(), await world.rocVersion(), starts()], [MID, MID, 1]);
  // From here on, rocup only counts its starts. The script then gets no answer, and so the old one stays.
  const rocup = path.join(world.bin, "rocup");
  world.write(rocup, world.read(rocup).replace(/^exec .*/m, "exit 1"), 0o755);
  async function asksAgain() {
    await world.exec([path.join(world.bin, "roc"), "version"]);
    return starts() === 1;
  }
  const changes = {
    "examples/a.roc": `app [main!] { roc: "${NEW}" }\n`,
    "examples/new.roc": "",
    "examples/.roc-version": NEW,
    "examples/.git": "",
    ".gitignore": "examples\n",
    "LICENSE": "#!/usr/bin/env roc\n",
    "../.git": "",
  };
  for (const [name, text] of Object.entries(changes)) {
    const before = fs.existsSync(path.join(world.project, name)) ? world.read(name) : undefined;
    const file = world.write(name, text);
    assert.ok(await asksAgain(), name);
    if (before === undefined) fs.rmSync(file);
    else world.write(name, before);
    assert.ok(!await asksAgain(), `${name}, restored`);
  }
}, { needs: ["sh"] });

scenario("a folder that is an argument of roc keeps its own answer in auto mode", async (world) => {
  await packageWithExamples(world);
  const starts = await turnAutoOn(world);
  const versionOf = async (args, cwd) => (await world.exec([path.join(world.bin, "roc"), ...args], { cwd })).stdout;
  for (const asks of [2, 0]) {
    assert.match(await versionOf(["repl"], path.join(world.project, "examples")), new RegExp(MID));
    assert.match(await versionOf(["test", "examples"], world.project), /0\.1\.0/);
    assert.equal(starts(), asks);
  }
}, { needs: ["sh"] });

scenario("once the headers have a pin, gc no longer keeps the compiler that was detected", async (world) => {
  await packageWithExamples(world);
  const pinned = snapshot(world);
  await world.ok("unpin --recursive");
  world.write(".github/workflows/ci.yml", `nightly-tag: ${NEW}\n`);
  await world.ok("sync");
  for (const [name, text] of pinned) world.write(name, text);
  await world.ok("sync");
  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed.map(({ name }) => name), ["db56022"]);
});

scenario("a rocup inside exec recognises the roc that exec gave it", async (world) => {
  await packageWithExamples(world);
  const inside = (version, line) => world.ok(["exec", ...version, "--", ...ROCUP, ...line.split(" ")]);
  assert.match((await inside([], "sync")).stdout, new RegExp(`roc here now runs ${MID}\n$`));
  const { stdout, stderr } = await inside([`+${NEW}`], "current");
  assert.deepEqual([stdout, stderr], [`${NEW} (the compiler which rocup put on PATH for this command)\n`, ""]);
});
