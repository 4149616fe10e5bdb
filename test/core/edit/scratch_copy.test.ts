/** rocup runs the compiler with other versions in a scratch copy, and leaves the user's files alone. */
import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathRestorer } from "../../../src/core/edit/restore_paths.ts";
import { judged, publishJudges } from "../../support/judging.ts";
import { ALICE, AS_ROOT, user } from "../../support/users.ts";
import { MID, NEW, OLD, scenario, until, walk } from "../../support/world.ts";

/** Writes a pinned app whose check runs this shell code. */
function start(world, check: string, { entries = {}, body = "" } = {}) {
  publishJudges(world, [OLD, MID, NEW]);
  judged(world, "main.roc", { entries: { roc: MID, ...entries }, check });
  world.write("main.roc", world.read("main.roc") + body);
}

async function outputOf(world, line = `check main.roc --roc ${NEW}`, options?) {
  const [{ status, output }] = await world.json(line, options);
  assert.equal(status, "passed", output);
  return output;
}

const scratchFolders = (world) => fs.readdirSync(world.inCache(".rocup/scratch"));

scenario("the copy holds what the compiler reads, in the same layout, and nothing else", async (world) => {
  start(world, "(cd ..; find . -type f | sort)", {
    entries: { lib: "../lib/main.roc" },
    body: 'import Sub/Used\nimport lib.Hidden\nimport "../data.txt" as data : Str\n',
  });
  world.write("../lib/main.roc", "package [Exposed] {}\n");
  world.write("Sub/Used.roc", `${"#".repeat(2 ** 20)}\nimport Sibling\n`);
  const unread = ["Unused.roc", ".env", "../lib/Unused.roc"];
  for (const name of ["Sub/Sibling.roc", "../data.txt", "../lib/Exposed.roc", "../lib/Hidden.roc", ...unread]) {
    world.write(name, "");
  }
  assert.deepEqual((await outputOf(world)).trim().split("\n"), [
    "./data.txt",
    "./lib/Exposed.roc",
    "./lib/Hidden.roc",
    "./lib/main.roc",
    "./project/Sub/Sibling.roc",
    "./project/Sub/Used.roc",
    "./project/main.roc",
  ]);
  assert.deepEqual(scratchFolders(world), []);
});

scenario("the user's header is never written, and the output shows the user's paths", async (world) => {
  start(
    world,
    `grep -c '^ *roc: .*-21-' ${world.project}/main.roc; pwd -P; [ $(pwd -P) != ${world.project} ] || exit 1`,
  );
  const before = fs.statSync(`${world.project}/main.roc`);
  assert.equal(await outputOf(world), `1\n${world.project}\n`);
  const after = fs.statSync(`${world.project}/main.roc`);
  assert.deepEqual([after.ino, after.mtimeMs], [before.ino, before.mtimeMs]);
});

scenario("an absolute path dependency and a symlinked folder lead to the copy", async (world) => {
  const lib = world.write("../lib/main.roc", `package [] { roc: "${MID}" }\n`);
  fs.symlinkSync("../lib", `${world.project}/linked`);
  const check = `cat $(sed -n 's/^ *\\(abs\\|link\\): "\\(.*\\)",/\\2/p' $file); [ linked -ef ../lib ] || exit 1`;
  start(world, check, { entries: { abs: lib, link: "linked/main.roc" } });
  assert.equal(await outputOf(world), `package [] { roc: "${NEW}" }\n`.repeat(2));
  assert.ok(world.read(lib).includes(MID));
});

scenario("a --main file and a relative cache folder mean the same in the copy", async (world) => {
  start(world, "");
  world.write("../other/Module.roc", "# check: cat ${1#--main=}; echo $ROC_CACHE_DIR | tr / :\n");
  const main = world.write("../lib/main.roc", `package [] { roc: "${MID}" }\n`);
  const output = await outputOf(world, `check ../other/Module.roc --roc ${NEW} -- --main=${main}`, {
    env: { ROC_CACHE_DIR: "artifacts" },
  });
  assert.equal(output, `package [] { roc: "${NEW}" }\n${`${world.project}/artifacts`.replaceAll("/", ":")}\n`);
});

scenario("several runs work at once in one project", async (world) => {
  const marks = `${world.base}/running-`;
  start(world, `touch ${marks}$version; until [ $(ls ${marks}* | wc -l) = 2 ]; do sleep 0.02; done`);
  await Promise.all([OLD, NEW].map((version) => outputOf(world, `check --timeout 1min --roc ${version}`)));
});

scenario("check works with a read-only project and a read-only cache, with and without --roc", async (world) => {
  start(world, "");
  for (const version of [MID, NEW]) await world.ok(`install ${version}`);
  fs.mkdirSync(`${world.base}/tmp`);
  fs.chownSync(`${world.base}/tmp`, ALICE, ALICE);
  const alice = user(world, ALICE, { env: { ROCUP_CACHE_DIR: world.cache, TMPDIR: `${world.base}/tmp` } });
  for (const line of ["check", "test", `check --roc ${NEW}`]) {
    const { stdout, stderr } = await world.ok(line, alice);
    assert.deepEqual([/1 passed/.test(stdout), stderr], [true, ""], line);
  }
  assert.deepEqual(walk(`${world.base}/tmp`), []);
}, AS_ROOT);

scenario("gc keeps the copy of a running check, and deletes that of a killed one", async (world) => {
  start(world, `echo $$ >${world.base}/waiting; exec sleep 600`);
  const { child } = world.begin(`check --roc ${NEW}`);
  await until(() => fs.existsSync(`${world.base}/waiting`) && world.read("../waiting").endsWith("\n"));
  world.defer(() => process.kill(Number(world.read("../waiting")), "SIGKILL"));
  await world.ok("cache gc", { env: { ROCUP_TEST_NOW: String(Date.now() / 1000 + 2 * 86_400) } });
  const [folder] = scratchFolders(world);
  assert.equal(fs.statSync(world.inCache(".rocup/scratch", folder)).mode & 0o077, 0);

  child.kill("SIGKILL");
  await once(child, "exit");
  assert.ok(world.read("main.roc").includes(MID));
  assert.equal((await world.ok("cache gc --quiet")).stderr, "");
  assert.deepEqual(scratchFolders(world), []);
});

test("a path that the compiler broke across lines is restored, and a heading gets its full width back", () => {
  const folder = `/home/a user/.cache/roc/.rocup/scratch/${"f".repeat(58)}`;
  const restore = pathRestorer((original) => path.join(folder, original), ["/work"]);
  const missing = `/work/${"long/".repeat(20)}Gone.roc: FileNotFound.`;
  const wrapped = `${folder}${missing}`.replace(/.{80}/g, "$&\n");
  assert.equal(
    restore(`── ✗ fail ─ ${folder}/work/A.roc:3:1\n\n${wrapped}\nnext line\n`),
    `── ✗ fail ${"─".repeat(54)} /work/A.roc:3:1\n\n${missing}\nnext line\n`,
  );
});
