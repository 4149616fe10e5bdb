/** What 032d8eb was the first to store still opens: edit journals, choices, answers, and its scripts and profile lines. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { findTool, MID, OLD, walk } from "../support/world.ts";
import { inHome, scenariosFrom } from "./released_home.ts";
import { RELEASES } from "./releases.ts";

/** Runs a scenario once from the home folder of 032d8eb, and once from that of each later release. */
function upgraded(name, body, options?) {
  for (const release of RELEASES.slice(RELEASES.indexOf("032d8eb"))) scenariosFrom(release)(name, body, options);
}

/** The folders in which a trial was killed, and their files as the user had them. */
const TRIALS = ["upgrading", "bisecting"];
const HEADER = `# café\r\napp [main!] {\r\n    roc: "${MID}",\r\n}\r\n\r\nmain! = |_| {}\r\n`;
const USERS_FILES = [HEADER, `${MID}\n`];
const filesOf = (world, folder) =>
  ["main.roc", ".roc-version"].map((name) => world.read(inHome(world, `${folder}/${name}`)));

/** Auto mode's script passes over its answers while the clock is set, so these launches go by the real one. */
const launchIn = (world, folder) => ({ cwd: inHome(world, folder), env: { ROCUP_TEST_NOW: undefined } });

/** What `roc version` says when there is no rocup to ask. */
async function versionFromMemory(world, folder) {
  const [rocup, away] = [path.join(world.bin, "rocup"), path.join(world.base, "rocup")];
  fs.renameSync(rocup, away);
  const version = await world.rocVersion(launchIn(world, folder));
  fs.renameSync(away, rocup);
  return version;
}

upgraded("the next command restores the files of a killed upgrade and a killed bisect", async (world) => {
  for (const folder of TRIALS) assert.notDeepEqual(filesOf(world, folder), USERS_FILES);
  const { stderr } = await world.ok("list");
  for (const command of ["upgrade", "bisect"]) assert.match(stderr, new RegExp(`restored 2 files.*rocup ${command}`));
  for (const folder of TRIALS) assert.deepEqual(filesOf(world, folder), USERS_FILES);
  assert.doesNotMatch((await world.ok("list")).stderr, /restored/);
});

upgraded("an edit that was saved after the kill is kept, and only the pin goes back", async (world) => {
  fs.appendFileSync(inHome(world, "upgrading/main.roc"), "more = 1\r\n");
  await world.ok("list");
  assert.deepEqual(filesOf(world, "upgrading"), [`${HEADER}more = 1\r\n`, `${MID}\n`]);
});

upgraded("roc in auto mode restores a killed trial's files, and runs the project's own compiler", async (world) => {
  assert.equal(await world.rocVersion(launchIn(world, "upgrading")), MID);
  assert.deepEqual(filesOf(world, "upgrading"), USERS_FILES);
}, { auto: true });

upgraded("gc clears the folders that the killed trials left", async (world) => {
  const leftovers = () => walk(world.inCache(".rocup")).filter((file) => file.includes(".tmp/"));
  assert.notDeepEqual(leftovers(), []);
  await world.ok("cache gc");
  assert.deepEqual(leftovers(), []);
});

upgraded("sync repeats its choice for an unpinned project, with no request", async (world) => {
  const { compilers } = await world.json("sync", { cwd: inHome(world, "unpinned") });
  assert.deepEqual([compilers.map(({ version }) => version), world.server.take()], [[OLD], []]);
});

upgraded("gc keeps the compiler that was chosen for an unpinned project, until that is gone", async (world) => {
  await world.ok("cache gc --max-age 0s");
  assert.ok((await world.installed()).includes("123c5d7"));
  fs.rmSync(inHome(world, "unpinned"), { recursive: true });
  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed.map(({ name }) => name), ["123c5d7"]);
});

upgraded("the script's answers still serve after other commands, and its note counts as a use", async (world) => {
  const lastUse = async () =>
    (await world.json("cache list", launchIn(world, "app"))).find(({ name }) => name === "0.1.0").lastUsed;
  const before = await lastUse();
  assert.deepEqual([await versionFromMemory(world, "app"), await versionFromMemory(world, "unpinned")], ["0.1.0", MID]);
  assert.notEqual(await lastUse(), before);
}, { auto: true });

upgraded("an answer gives way to a new pin", async (world) => {
  await world.ok(`pin ${OLD}`);
  assert.equal(await world.rocVersion(launchIn(world, "app")), OLD);
}, { auto: true });

upgraded("an answer gives way to a new active compiler", async (world) => {
  await world.ok("use 0.1.0");
  assert.equal(await world.rocVersion(launchIn(world, "unpinned")), "0.1.0");
}, { auto: true });

upgraded("the script asks the new rocup, which puts its own script in that place", async (world) => {
  const script = () => world.read(path.join(world.bin, "roc"));
  const released = script();
  assert.equal(await world.rocVersion(launchIn(world, "script")), "alpha4-rolling");
  const afterLaunch = script();
  assert.notEqual(afterLaunch, released);
  // The answers that the old script was given are still there, and must not mislead the new one.
  assert.equal(await world.rocVersion(launchIn(world, "app")), "0.1.0");
  assert.equal(await versionFromMemory(world, "app"), "0.1.0");
  for (const line of ["auto off", "auto on"]) await world.ok(line);
  assert.equal(afterLaunch, script());
}, { auto: true });

async function languageServerIn(world, folder) {
  const { stdout, stderr } = await world.exec([path.join(world.bin, "roc_language_server")], launchIn(world, folder));
  return stdout.trim() || stderr;
}

upgraded("the language server's link starts each project's own server, until auto mode is off", async (world) => {
  assert.equal(await languageServerIn(world, "script"), "stand-in alpha4-rolling: []");
  assert.equal(await languageServerIn(world, "app"), "stand-in 0.1.0: [experimental-lsp]");
  await world.ok("auto off");
  assert.equal(await languageServerIn(world, "app"), `stand-in ${MID}: [experimental-lsp]`);
}, { auto: true });

upgraded("the language server's script follows the active compiler", async (world) => {
  assert.equal(await languageServerIn(world, "app"), `stand-in ${MID}: [experimental-lsp]`);
  assert.doesNotMatch((await world.ok("use alpha4")).stderr, /left alone/);
  assert.equal(await languageServerIn(world, "app"), "stand-in alpha4-rolling: []");
});

for (const [shell, ...flags] of [["bash", "-lc"], ["zsh", "-c"], ["fish", "-c"], ["tcsh", "-c"]]) {
  upgraded(`${shell} finds roc by its profile line, before and after self install`, async (world) => {
    const env = { PATH: "/usr/bin:/bin" };
    const version = async () => (await world.exec([findTool(shell), ...flags, "roc version"], { env })).stdout;
    assert.equal(await version(), `Roc compiler version ${MID}\n`);
    await world.ok("self install", { env });
    assert.equal(await version(), `Roc compiler version ${MID}\n`);
  }, { needs: [shell] });
}
