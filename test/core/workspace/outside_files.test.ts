/** A cloned project can point at any of the user's files. Their text must not be printed, stored or sent anywhere. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { judged } from "../../support/judging.ts";
import { judgingMembers } from "../../support/stand_in.ts";
import { MID, NEW, scenario, walk } from "../../support/world.ts";

const SECRET = "hunter2";
const NETRC = `machine example.com login al password ${SECRET}\n`;

const COMMANDS = [
  ...["sync", "fetch", "tree", "current", "which", "use", "install", "outdated", "upgrade", "upgrade --prove", "check"],
  ...["pin", "pin --check", `pin ${NEW}`, `pin ${NEW} --recursive`, "pin --search", "unpin", "init", "doctor"],
  ...["cache key", "cache list", "cache gc", "mirror ../mirror"],
];

/** Like the real compiler, this one quotes a file that it cannot parse. */
async function start(world) {
  const [{ body, ...member }] = judgingMembers(NEW);
  const quoting = body.replace("shift 2", 'grep -q ^app "$file" || { cat "$file"; exit 1; }; shift 2');
  world.server.release(NEW, { members: [{ ...member, body: quoting }] });
  await world.ok("install nightly");
}

function linkToSecret(world, name: string, text: string): string {
  const secret = world.write("../private/notes", text, 0o600);
  fs.mkdirSync(path.dirname(path.join(world.project, name)), { recursive: true });
  fs.symlinkSync(secret, path.join(world.project, name));
  return secret;
}

function assertNotStored(world, line: string) {
  const holding = walk(world.home).filter((name) => {
    const file = path.join(world.home, name);
    return fs.lstatSync(file).isFile() && fs.readFileSync(file).includes(SECRET);
  });
  assert.deepEqual(holding, [], `after ${line}`);
}

async function assertNeverLeaked(world, lines: string[]) {
  for (const line of lines) {
    const { all } = await world.run(`--verbose ${line}`);
    assert.ok(!all.includes(SECRET), `rocup ${line} printed:\n${all}`);
    assertNotStored(world, line);
  }
  assert.deepEqual(world.server.take(new RegExp(SECRET)), []);
}

for (const [kind, text] of Object.entries({ "a .netrc": NETRC, "a file of one word": `${SECRET}\n` })) {
  scenario(`no command leaks ${kind} that .roc-version links to`, async (world) => {
    await start(world);
    judged(world, "main.roc");
    const secret = linkToSecret(world, ".roc-version", text);
    await assertNeverLeaked(world, [...COMMANDS, "tree --json", "run version"]);
    await world.fails("sync", /\.roc-version is a link to .*notes, which does not hold a version/);
    assert.equal(world.read(secret), text);
  });
}

for (
  const [kind, text] of Object.entries({ "a .netrc": NETRC, "a file that starts like a header": `package ${SECRET}\n` })
) {
  scenario(`no command leaks ${kind} that main.roc links to`, async (world) => {
    await start(world);
    linkToSecret(world, "main.roc", text);
    await assertNeverLeaked(world, COMMANDS);
    assert.match((await world.run("check")).all, /main\.roc is a link to .*notes, which is not a Roc file/);
  });
}

scenario("no command leaks a file that a path dependency or a build file leads to", async (world) => {
  await start(world);
  for (const name of ["flake.lock", "ROC_VERSION", ".github/workflows/ci.yml", ".gitignore", "README.md"]) {
    linkToSecret(world, name, `package ${SECRET}\n`);
  }
  judged(world, "main.roc", { entries: { dep: "../private/notes" } });
  await assertNeverLeaked(world, COMMANDS);
});

scenario("auto mode remembers no line of a file that a Roc file links to", async (world) => {
  await start(world);
  await world.ok("auto on");
  for (const name of ["main.roc", "tool.roc"]) linkToSecret(world, name, NETRC);
  for (const args of [["version"], ["version", "tool.roc"]]) {
    assert.equal((await world.exec([path.join(world.bin, "roc"), ...args])).status, 0);
    assertNotStored(world, `roc ${args}`);
  }
});

scenario("gc erases such a line that an earlier release recorded", async (world) => {
  await start(world);
  const app = judged(world, "main.roc");
  linkToSecret(world, ".roc-version", NETRC);
  const projects = [[app, [`compiler/${NETRC.trim()}`, "compiler/0.1.0"]]];
  world.write(world.inCache(".rocup/notes/0123456789abcdef.json"), JSON.stringify({ entries: [], projects }));
  // The next download moves the record into the database, without reading the project.
  world.server.release("0.1.0");
  await world.ok("install 0.1.0");
  assert.ok(fs.readFileSync(world.inCache(".rocup/tracker.db")).includes(SECRET));
  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed, []);
  assertNotStored(world, "cache gc");
});

scenario("links to a version and to Roc source outside the project still work", async (world) => {
  await start(world);
  world.server.release(MID, { members: judgingMembers(MID) });
  fs.symlinkSync(world.write("../store/version", `${MID}\n`), path.join(world.project, ".roc-version"));
  fs.symlinkSync(judged(world, "../store/source"), path.join(world.project, "main.roc"));
  assert.deepEqual((await world.json("check")).map(({ version, status }) => [version, status]), [[MID, "passed"]]);
});
