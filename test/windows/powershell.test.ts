/** PowerShell 7 for Windows and Wine's registry. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { ROOT } from "../support/world.ts";
import { toWindows, underWine } from "./wine_world.ts";

const KEY = "HKEY_CURRENT_USER\\Environment";
const PATH = "%JAVA_HOME%\\bin;C:\\Jürgen 李";

async function setUserPath(world, type: string, value: string) {
  assert.equal((await world.exec(["reg.exe", "add", KEY, "/v", "Path", "/t", type, "/d", value, "/f"])).status, 0);
}

/** From an export, which unlike `reg query` is not in the console's code page. */
async function userPath(world) {
  const file = path.join(world.base, "environment.reg");
  await world.exec(["reg.exe", "export", KEY, file, "/y"]);
  const [, text, hex] = /^"Path"=(?:(".*")|hex\(2\):((?:.*\\\r\n)*.*))/m.exec(fs.readFileSync(file, "utf16le"));
  if (text) return ["REG_SZ", JSON.parse(text)];
  return ["REG_EXPAND_SZ", Buffer.from(hex.replace(/\W/g, ""), "hex").toString("utf16le").slice(0, -1)];
}

underWine("irm | iex installs rocup and Roc, and PATH keeps its %VARIABLES%", async (world) => {
  world.publish();
  await setUserPath(world, "REG_EXPAND_SZ", PATH);
  const env = world.serveRocup("current");
  world.server.files.set("/dist/install.ps1", fs.readFileSync(path.join(ROOT, "install.ps1")));
  const { status, all } = await world.powershell(`irm ${env.ROCUP_DIST_URL}/install.ps1 | iex`, { env });
  assert.equal(status, 0, all);
  assert.equal(await world.rocVersion(), "0.1.0");
  assert.deepEqual(await userPath(world), ["REG_EXPAND_SZ", `${toWindows(world.bin)};${PATH}`]);
  assert.deepEqual(fs.readdirSync(path.join(world.base, "Temp")), []);
}, { powershell: true });

underWine("self uninstall puts PATH back, with its type", async (world) => {
  await setUserPath(world, "REG_SZ", PATH);
  await world.ok("self install");
  assert.deepEqual(await userPath(world), ["REG_SZ", `${toWindows(world.bin)};${PATH}`]);
  await world.ok("self uninstall --yes");
  assert.deepEqual(await userPath(world), ["REG_SZ", PATH]);
}, { powershell: true });

underWine("a powershell.exe in the current folder is not run", async (world) => {
  await setUserPath(world, "REG_SZ", PATH);
  world.write("powershell.exe", "not a program", 0o755);
  assert.deepEqual((await world.json("self install")).changed, ["HKCU\\Environment\\Path"]);
}, { powershell: true });

underWine("PowerShell completes rocup.exe's commands", async (world) => {
  await world.installRocup();
  const { all } = await world.powershell(`rocup completions powershell | Out-String | Invoke-Expression
    (TabExpansion2 'rocup.exe cache ver' 19).CompletionMatches.CompletionText`);
  assert.equal(all.trim(), "verify");
}, { powershell: true });
