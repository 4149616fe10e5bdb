import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { bundleForDeno, DENO_FLAGS } from "../../scripts/build.ts";
import { PROGRAMS } from "../../scripts/wine/programs.ts";
import { NEW, until, walk } from "../support/world.ts";
import { buildOf, RUNTIME, underWine } from "./wine_world.ts";

const isCopyOf = (file, version) => fs.readFileSync(file).equals(fs.readFileSync(buildOf(version)));

async function installBoth(world) {
  world.publish();
  await world.installRocup();
  await world.ok(`install ${NEW}`);
}

/** PowerShell, which edits PATH, keeps files of its own there. */
function untilProfileIsEmpty(world) {
  const left = () => walk(world.home).filter((file) => !/PowerShell/.test(file));
  return until(() => left().length === 0, () => `these to go: ${left()}`);
}

underWine("doctor finds nothing wrong with a new installation", async (world) => {
  await installBoth(world);
  assert.deepEqual((await world.json("doctor")).filter(({ ok }) => !ok), []);
});

underWine("self update replaces the running rocup, and a running roc with it", async (world) => {
  await installBoth(world);
  await world.keepRunning(path.join(world.bin, "roc.exe"));
  assert.equal((await world.json("self update", { env: world.serveRocup("next") })).to, "99.0.0");
  assert.equal((await world.ok("--version")).stdout, "rocup 99.0.0\n");
  assert.ok(isCopyOf(path.join(world.bin, "roc.exe"), "next"));
  assert.equal(await world.rocVersion(), NEW);
});

underWine("self update leaves no old executable behind", async (world) => {
  await world.installRocup();
  await world.ok("self update", { env: world.serveRocup("next") });
  await until(() => walk(world.bin).length === 1, () => `only rocup.exe, in ${walk(world.bin)}`);
});

underWine("self uninstall leaves no file in the profile", async (world) => {
  await installBoth(world);
  await world.ok("auto on");
  await world.ok("self uninstall --yes");
  await untilProfileIsEmpty(world);
});

underWine("a rocup that is installed right after an uninstall stays", async (world) => {
  await world.installRocup();
  await world.ok("self uninstall --yes");
  assert.ok(!fs.existsSync(world.rocup[0]));
  fs.copyFileSync(buildOf("current"), world.rocup[0]);
  await until(() => walk(world.bin).length === 1, () => `only rocup.exe, in ${walk(world.bin)}`);
  assert.ok(isCopyOf(world.rocup[0], "current"));
});

/** As npm and `deno install` leave it: a script in the profile, which a runtime runs. */
function useScript(world) {
  const script = bundleForDeno({ output: path.join(world.home, "AppData/Roaming/npm") });
  const runtime = path.join(PROGRAMS, `${RUNTIME}.exe`);
  world.rocup = RUNTIME === "deno" ? [runtime, "run", ...DENO_FLAGS, script] : [runtime, script];
}

underWine("a rocup that runs from a script writes a roc.cmd that cmd.exe can read", async (world) => {
  world.publish();
  useScript(world);
  await world.ok(`install ${NEW}`);
  assert.ok(fs.existsSync(path.join(world.bin, "roc.cmd")));
  const { stdout } = await world.cmd(['call roc "two words" b', "call roc exit 3", "echo %ERRORLEVEL%"]);
  assert.equal(stdout, `stand-in ${NEW}: [two words] [b]\n3\r\n`);
});

underWine("a rocup that runs from a script installs a rocup.cmd, which uninstalls itself", async (world) => {
  useScript(world);
  await world.ok("self install --no-modify-path");
  const { status, all } = await world.cmd(["rocup self uninstall --yes"]);
  assert.equal(status, 0, all);
  await until(() => walk(world.bin).length === 0, () => `these to go: ${walk(world.bin)}`);
});

underWine("self uninstall takes its answer from the console", async (world) => {
  await world.installRocup();
  const terminal = await world.prompt();
  await terminal.type("rocup self uninstall", "Enter");
  await terminal.saw(/\[y\/N\]/);
  await terminal.type("y", "Enter");
  await terminal.saw(/Removed[^]*>/);
  assert.ok(!fs.existsSync(world.rocup[0]));
});

underWine("self uninstall takes away a roc that is running, and a second run its compiler", async (world) => {
  await installBoth(world);
  const stop = await world.keepRunning(path.join(world.bin, "roc.exe"));
  assert.match((await world.run("self uninstall --yes")).stderr, /in use/);
  assert.ok(!fs.existsSync(path.join(world.bin, "roc.exe")));
  await stop();
  await world.ok("self uninstall --yes");
  await untilProfileIsEmpty(world);
});
