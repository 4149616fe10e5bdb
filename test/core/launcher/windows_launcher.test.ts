import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { inspectRocEntry } from "../../../src/core/launcher/bin_folder.ts";
import { setAutoMode } from "../../../src/features/run/auto_mode.ts";
import * as rocup from "../../../src/mod.ts";
import { WINDOWS, windows } from "../../support/windows_host.ts";
import { MID, NEW, scenario, walk } from "../../support/world.ts";

async function installTwo(world) {
  for (const tag of [MID, NEW]) world.server.release(tag, WINDOWS);
  const context = windows(world, undefined, "arm64");
  await rocup.installCompiler(context, rocup.parseVersion("nightly"));
  const { compiler } = await rocup.useCompiler(context, rocup.parseVersion(MID));
  return { context, compiler };
}

scenario("Windows: a zip installs and switches with no symlink, behind a launcher", async (world) => {
  const { context, compiler } = await installTwo(world);
  assert.match(compiler.path, /Roaming\/Roc\/compiler\/\.files\/\w+\/roc\.exe$/);
  assert.equal((await world.exec([compiler.path, "version"])).stdout, `Roc compiler version ${MID}\n`);
  assert.equal(world.read(path.join(context.folders.bin, "roc.exe")), world.read(context.self[0]));
  assert.deepEqual(walk(world.home).filter((file) => fs.lstatSync(path.join(world.home, file)).isSymbolicLink()), []);
});

scenario("Windows: removing the active compiler in auto mode hands over to the next", async (world) => {
  const { context } = await installTwo(world);
  setAutoMode(context, true);
  assert.equal(inspectRocEntry(context), "auto");
  const { heir } = await rocup.removeCompilers(context, [rocup.parseVersion(MID)]);
  assert.deepEqual([heir.version, rocup.activeCompiler(context).version], [NEW, NEW]);
  assert.deepEqual(await rocup.verifyCache(context), { checked: 1, damaged: [], failures: [] });
});

scenario("Windows: a roc.exe without its marker is not rocup's to replace", async (world) => {
  const { context } = await installTwo(world);
  fs.rmSync(path.join(context.folders.bin, "roc.launcher.json"));
  assert.throws(() => setAutoMode(context, false), /rocup did not make it/);
});

scenario("Windows: the launcher runs the active compiler, or in auto mode the project's", async (world) => {
  world.publish();
  await world.ok("install nightly 0.1.0");
  world.write(".roc-version", "0.1.0");
  for (const [mode, expected] of [["plain", NEW], ["auto", "0.1.0"]]) {
    world.write(path.join(world.bin, "roc.launcher.json"), JSON.stringify({ cache: world.cache, mode }));
    // Like a symlink, it remembers its cache root.
    const { stdout } = await world.ok("__roc --json", { env: { ROCUP_CACHE_DIR: "elsewhere" } });
    assert.equal(stdout, `stand-in ${expected}: [--json]\n`);
  }
});
