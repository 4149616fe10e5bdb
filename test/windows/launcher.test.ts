import assert from "node:assert/strict";
import path from "node:path";
import { NEW } from "../support/world.ts";
import { RUNTIME, toWindows, underWine } from "./wine_world.ts";

async function installRoc(world): Promise<string> {
  world.publish();
  await world.ok(`install ${NEW}`);
  return path.join(world.bin, "roc.exe");
}

underWine("roc passes on its arguments as they are", async (world) => {
  const words = ["two words", "", 'a"b', "ends\\", "%PATH%", "a&b", "Łódź 李", "--version", "*"];
  const { stdout } = await world.exec([await installRoc(world), ...words]);
  assert.equal(stdout, `stand-in ${NEW}: ${words.map((word) => `[${word}]`).join(" ")}\n`);
});

underWine("roc passes on its input", async (world) => {
  const stdin = "line\r\n\x1a\0end";
  assert.equal((await world.exec([await installRoc(world), "cat"], { stdin })).stdout, stdin);
});

underWine("roc ends with the compiler's status: all 32 bits of it on Deno, and 8 on Bun", async (world) => {
  await installRoc(world);
  const statuses = ["2", "256", "-1073741819"];
  const { stdout } = await world.cmd(statuses.flatMap((status) => [`roc exit ${status}`, "echo %ERRORLEVEL%"]));
  assert.deepEqual(stdout.trim().split("\r\n"), RUNTIME === "deno" ? statuses : ["2", "1", "5"]);
});

underWine("the compiler keeps the console, and its windows are not hidden", async (world) => {
  await installRoc(world);
  const terminal = await world.prompt();
  await terminal.type("roc console", "Enter");
  await terminal.saw(/console: \w+, windows: (shown|hidden)/);
  assert.match(await terminal.look(), /console: yes, windows: shown/);
});

underWine("after Ctrl-C, roc waits for the compiler and ends as it does", async (world) => {
  const terminal = await world.inConsole([await installRoc(world), "wait", "never"]);
  await terminal.saw(/waiting/);
  await terminal.type("C-c");
  await terminal.saw(/status \d+/);
  assert.match(await terminal.look(), /tidied up\s+status 7/);
});

underWine("in auto mode roc obeys the project's pin, and afterwards no longer", async (world) => {
  await installRoc(world);
  world.write(".roc-version", "0.1.0\r\n");
  await world.ok("auto on");
  assert.equal(await world.rocVersion(), "0.1.0");
  assert.equal(await world.rocVersion({ cwd: world.home }), NEW);
  await world.ok("auto off");
  assert.equal(await world.rocVersion(), NEW);
});

underWine("auto on works while roc is running", async (world) => {
  await world.keepRunning(await installRoc(world));
  await world.ok("auto on");
  assert.deepEqual(await world.json("auto"), { auto: true });
});

underWine("rocup prints letters that the console's code page lacks", async (world) => {
  await world.installRocup();
  const terminal = await world.prompt();
  await terminal.type("rocup cache dir", "Enter");
  await terminal.saw(/cache dir[^]*>/);
  // Wine's console at times breaks a line early.
  const screen = (await terminal.look()).replaceAll("\n", "");
  assert.ok(screen.includes(toWindows(world.cache)), screen);
});
