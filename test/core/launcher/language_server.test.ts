import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { installCompiler, parseVersion } from "../../../src/mod.ts";
import { turnAutoOn } from "../../support/auto_mode.ts";
import { STAND_IN } from "../../support/stand_in.ts";
import { WINDOWS, windows } from "../../support/windows_host.ts";
import { NEW, scenario, until, walk } from "../../support/world.ts";

const POSIX = { needs: ["sh"] };
const server = (world) => path.join(world.bin, "roc_language_server");
const started = async (world) => (await world.exec([server(world), "--stdio"])).all.trim();

async function installBoth(world) {
  for (const tag of ["alpha4-rolling", NEW]) world.server.release(tag);
  await world.ok("install nightly alpha4");
}

scenario("the language server is the active compiler's, shipped or built in", async (world) => {
  await installBoth(world);
  assert.equal(await started(world), `stand-in ${NEW}: [experimental-lsp] [--stdio]`);
  await world.ok("use alpha4");
  assert.equal(await started(world), "stand-in alpha4-rolling: [--stdio]");
}, POSIX);

scenario("in auto mode the language server is the project's", async (world) => {
  await installBoth(world);
  const starts = await turnAutoOn(world);
  for (const asks of [1, 0]) {
    assert.deepEqual([await started(world), starts()], [`stand-in ${NEW}: [experimental-lsp] [--stdio]`, asks]);
  }
  world.write(".roc-version", "alpha4");
  for (const asks of [1, 0]) {
    assert.deepEqual([await started(world), starts()], ["stand-in alpha4-rolling: [--stdio]", asks]);
  }
  await world.ok("auto off");
  assert.equal(await started(world), `stand-in ${NEW}: [experimental-lsp] [--stdio]`);
}, POSIX);

scenario("a linked build's language server is the one beside it", async (world) => {
  world.write("build/lib/version", "dev\n");
  world.write("build/roc_language_server", "#!/bin/sh\necho beside\n", 0o755);
  await world.ok(`link dev ${world.write("build/roc", STAND_IN, 0o755)}`);
  assert.equal(await started(world), "beside");
}, POSIX);

scenario("the language server goes with the last compiler", async (world) => {
  await installBoth(world);
  await world.ok("remove nightly alpha4");
  assert.deepEqual(walk(world.bin), []);
});

scenario("a language server that rocup did not make is never overwritten or removed", async (world) => {
  world.write(server(world), "mine");
  await installBoth(world);
  assert.match((await world.ok("use alpha4")).stderr, /roc_language_server was left alone/);
  for (const line of ["use nightly", "auto on", "auto off", "self uninstall --yes"]) await world.ok(line);
  assert.equal(world.read(server(world)), "mine");
}, POSIX);

scenario("the link to an alpha's server that 0.1.0 made is replaced", async (world) => {
  await installBoth(world);
  fs.rmSync(server(world));
  fs.symlinkSync(`${fs.realpathSync(world.inCache("compiler/alpha4"))}_language_server`, server(world));
  await world.ok("use nightly");
  assert.match(await started(world), /experimental-lsp/);
}, POSIX);

scenario("Windows: the language server is a .cmd file that goes through roc", async (world) => {
  world.server.release(NEW, WINDOWS);
  const context = windows(world);
  await installCompiler(context, parseVersion(NEW));
  assert.match(world.read(path.join(context.folders.bin, "roc_language_server.cmd")), /roc" "experimental-lsp" %\*/);
}, POSIX);

const REAL = process.env.ROCUP_TEST_ROC;

for (const mode of ["off", "on"]) {
  scenario(`a real compiler answers initialize through that name, with auto mode ${mode}`, async (world) => {
    await world.ok(["link", "real", REAL]);
    await world.ok(`auto ${mode}`);
    const child = spawn(server(world), [], { cwd: world.project, env: world.env, stdio: ["pipe", "pipe", "ignore"] });
    world.defer(() => child.kill());
    let heard = "";
    child.stdout.on("data", (chunk) => heard += chunk);
    const params = { processId: null, rootUri: null, capabilities: {} };
    const request = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "initialize", params });
    child.stdin.write(`Content-Length: ${request.length}\r\n\r\n${request}`);
    const body = () => heard.split("\r\n\r\n")[1] ?? "";
    await until(() => body().length >= Number(/Content-Length: (\d+)/.exec(heard)?.[1]), () => `an answer in ${heard}`);
    const { id, result } = JSON.parse(body());
    assert.deepEqual([id, typeof result.capabilities.textDocumentSync], [1, "object"]);
  }, { needs: REAL ? ["sh"] : ["ROCUP_TEST_ROC"] });
}
