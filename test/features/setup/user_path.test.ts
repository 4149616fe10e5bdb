import assert from "node:assert/strict";
import path from "node:path";
import { SYSTEM_PATH } from "../../support/shells.ts";
import { findTool, scenario } from "../../support/world.ts";

const withShell = (name, env = {}) => ({ env: { PATH: SYSTEM_PATH, SHELL: `/usr/bin/${name}`, ...env } });

scenario("self install admits that it does not know a login shell", async (world) => {
  const { stdout, stderr } = await world.ok("self install", withShell("elvish"));
  assert.match(stderr, /warning: rocup does not know your shell, elvish: put \S+\.local\/bin first on PATH/);
  assert.doesNotMatch(stdout, /new shell|export/);
});

scenario("doctor admits that it does not know a login shell", async (world) => {
  const { all } = await world.run("doctor", withShell("xonsh"));
  assert.match(all, /does not know your shell, xonsh/);
  assert.doesNotMatch(all, /new shell|export PATH/);
});

scenario("doctor gives tcsh's own line", async (world) => {
  assert.match((await world.run("doctor", withShell("tcsh"))).all, /for now: setenv PATH /);
});

scenario("inside Nushell the line is Nushell's, whatever the login shell", async (world) => {
  const { stdout } = await world.ok("self install", withShell("bash", { NU_VERSION: "0.115.1" }));
  assert.match(stdout, /Open a new shell, or run: \$env\.PATH = /);
});

scenario("a shell that reads only .profile needs a new login", async (world) => {
  assert.match((await world.ok("self install", withShell("ksh93"))).stdout, /Log in again, or run: export PATH=/);
});

scenario("a new shell is not promised when its profile could not be changed", async (world) => {
  world.write(path.join(world.home, ".tcshrc"), "", 0o444);
  const { stdout } = await world.ok("self install", withShell("tcsh"));
  assert.match(stdout, /^To put it on PATH: setenv /m);
});

scenario("the line that is printed for PowerShell works in it", async (world) => {
  const { stdout } = await world.ok("self install", withShell("pwsh", { ROCUP_BIN_DIR: `${world.home}/it's $here` }));
  const command = `${/or run: (.*)/.exec(stdout)[1]}; rocup --version`;
  const env = { PATH: SYSTEM_PATH, POWERSHELL_TELEMETRY_OPTOUT: "1", DOTNET_ROOT: process.env.DOTNET_ROOT };
  assert.match((await world.exec([findTool("pwsh"), "-NoProfile", "-Command", command], { env })).all, /^rocup \d/);
}, { needs: ["pwsh"], once: true });
