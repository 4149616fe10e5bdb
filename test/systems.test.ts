/** The logic for Windows and macOS, run on this machine by handing rocup a host that says it is one of them. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { createContext } from "../src/cache/context.ts";
import { setAutoMode } from "../src/compilers/auto_mode.ts";
import { capture } from "../src/host/capture.ts";
import { findFolders } from "../src/host/folders.ts";
import { machineTarget } from "../src/host/machine_target.ts";
import { replaceExecutable } from "../src/host/files/replace_executable.ts";
import { inspectRocEntry } from "../src/launcher/bin_folder.ts";
import * as rocup from "../src/mod.ts";
import { installSelf } from "../src/setup/self_install.ts";
import { uninstallSelf } from "../src/setup/self_uninstall.ts";
import { editWindowsPath } from "../src/setup/windows_path.ts";
import { bundle, members, zip } from "./support/archives.ts";
import { artifactFolder } from "./support/caches.ts";
import { standInMembers } from "./support/stand_in.ts";
import { MID, NEW, scenario, walk } from "./support/world.ts";

const WINDOWS = { targets: ["windows_x86_64"] };

/** A Windows host whose registry is `registry`, reached as rocup reaches the real one: through PowerShell. */
function windows(world, registry = { kind: "ExpandString", value: "" }, arch = "x64") {
  const env = { ...world.env, USERPROFILE: world.home, LOCALAPPDATA: path.join(world.home, "AppData/Local") };
  const self = [world.write("Downloads/rocup.exe", '#!/bin/sh\necho "rocup 0.1.0"\n', 0o755)];
  function fakePowerShell(command, variables) {
    if (command[0] !== "powershell.exe") return capture(command, variables);
    if (variables.ROCUP_PATH_KIND) {
      Object.assign(registry, { kind: variables.ROCUP_PATH_KIND, value: variables.ROCUP_PATH_VALUE });
    }
    return Promise.resolve({
      stdout: `${registry.kind} ${Buffer.from(registry.value).toString("base64")}\r\n`,
      stderr: "",
    });
  }
  return createContext({ os: "win32", arch, env, cwd: world.project, self, capture: fakePowerShell });
}

test("each system has its own folders", () => {
  const pick = (os, env) => {
    const { cache, bin, settingsFile, currentPackages, artifacts } = findFolders({ os, env, cwd: "/" });
    return [cache, bin, settingsFile, currentPackages, artifacts];
  };
  const roaming = { USERPROFILE: "/u", APPDATA: "/roaming", LOCALAPPDATA: "/local" };
  assert.deepEqual(pick("win32", roaming), [
    "/roaming/Roc",
    "/local/rocup/bin",
    "/roaming/rocup/config.toml",
    "/local/roc/packages",
    "/roaming/Roc",
  ]);
  assert.deepEqual(pick("darwin", { HOME: "/u" }), [
    "/u/.cache/roc",
    "/u/.local/bin",
    "/u/.config/rocup/config.toml",
    "/u/.cache/roc/packages",
    "/u/Library/Caches/roc",
  ]);
  const xdg = { ...roaming, XDG_CACHE_HOME: "/c", XDG_BIN_HOME: "/b", XDG_CONFIG_HOME: "/s" };
  assert.deepEqual(pick("win32", xdg), ["/c/roc", "/b", "/s/rocup/config.toml", "/c/roc/packages", "/c/roc"]);
});

scenario("Rosetta gets the native build, and an unsupported machine is named", async (world) => {
  const target = (os, arch, stdout = "") =>
    machineTarget(createContext({ os, arch, env: world.env, capture: () => Promise.resolve({ stdout, stderr: "" }) }));
  assert.equal(await target("darwin", "x64", "1\n"), "macos_apple_silicon");
  assert.equal(await target("darwin", "x64"), "macos_x86_64");
  await assert.rejects(target("freebsd", "riscv64"), /no builds for freebsd on riscv64/);
});

scenario("macOS: gc finds the compiler's artifacts in Library/Caches", async (world) => {
  const folder = artifactFolder(world, NEW, path.join(world.home, "Library/Caches/roc"));
  const { removed } = await rocup.collectGarbage(createContext({ os: "darwin", env: world.env }), { maxBuildAge: 0 });
  assert.deepEqual([removed.map((entry) => entry.path), fs.existsSync(folder)], [[folder], false]);
});

scenario("Windows: a zip installs, switches and is removed with no symlink, behind a launcher", async (world) => {
  for (const tag of [MID, NEW]) world.server.release(tag, WINDOWS);
  const context = windows(world, undefined, "arm64");
  await rocup.installCompiler(context, rocup.parseVersion("nightly"));
  const { compiler } = await rocup.useCompiler(context, rocup.parseVersion(MID));
  assert.match(compiler.path, /Roaming\/Roc\/compiler\/\.files\/\w+\/roc\.exe$/);
  assert.equal((await world.exec([compiler.path, "version"])).stdout, `Roc compiler version ${MID}\n`);
  assert.equal(world.read(path.join(context.folders.bin, "roc.exe")), world.read(context.self[0]));
  assert.deepEqual(walk(world.home).filter((file) => fs.lstatSync(path.join(world.home, file)).isSymbolicLink()), []);

  setAutoMode(context, true);
  assert.equal(inspectRocEntry(context), "auto");
  const { heir } = await rocup.removeCompilers(context, [rocup.parseVersion(MID)]);
  assert.deepEqual([heir.version, rocup.activeCompiler(context).version], [NEW, NEW]);
  assert.deepEqual(await rocup.verifyCache(context), { checked: 1, damaged: [], failures: [] });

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

scenario("Windows: a hostile or damaged zip is refused, and one from a streaming writer is read", async (world) => {
  const context = windows(world);
  const good = standInMembers(NEW, "windows_x86_64");
  const install = (archive) => {
    world.server.releases.nightlies = [];
    world.server.release(NEW, { ...WINDOWS, archive });
    return rocup.installCompiler(context, rocup.parseVersion("nightly"));
  };
  for (const name of ["../evil", "top\\..\\..\\evil", "/evil", "top/a:stream", "top/NUL.txt"]) {
    await assert.rejects(install(zip([...good, { name }])), /the archive is unsafe/, name);
  }
  await assert.rejects(install(zip(good).subarray(0, -30)), /the archive is damaged/);
  assert.deepEqual(walk(context.layout.compilers), []);

  // Piped, zip writes sizes after the data; this member holds what a streaming reader would take for its end.
  const trap = "PK\x07\x08PK\x03\x04PK\x01\x02".repeat(100);
  for (const { name, body } of [...good, { name: "top/trap", body: trap }]) world.write(name, body);
  const { compiler } = await install((await world.exec(["sh", "-c", "zip -qr0 - top | cat"])).bytes);
  assert.equal(world.read(path.join(compiler.folder, "trap")), trap);
}, { needs: ["zip"] });

scenario("Windows: today's compiler gets its packages in LOCALAPPDATA, and gc finds them there", async (world) => {
  const context = windows(world);
  const { url, hash } = world.server.package("Json");
  const invalid = world.server.serve(bundle(members({ "main.roc": "", "what?.roc": "" })));
  const { failures } = await rocup.fetchPackages(context, [url, invalid.url]);
  assert.match(failures[0].message, /not a valid name on Windows/);
  const view = path.join(world.home, "AppData/Local/roc/packages", hash);
  assert.deepEqual(walk(view), ["lib/Json.roc", "main.roc"]);
  assert.equal((await rocup.collectGarbage(context, { maxDownloadAge: 0 })).removed.length, 1);
  assert.ok(!fs.existsSync(view));
});

scenario("Windows: PATH keeps its %VARIABLES% and its type, and uninstall puts it back", async (world) => {
  world.server.release(NEW, WINDOWS);
  for (
    const original of [{ kind: "ExpandString", value: "%JAVA_HOME%\\bin;C:\\Jürgen;" }, { kind: "String", value: "" }]
  ) {
    const registry = { ...original };
    const context = windows(world, registry);
    await installSelf(context);
    assert.equal(await editWindowsPath(context, "add"), false);
    assert.deepEqual(registry, {
      kind: original.kind,
      value: [context.folders.bin, original.value].filter(Boolean).join(";"),
    });
    await rocup.installCompiler(context, rocup.parseVersion("nightly"));
    // The stand-in for rocup.exe is a script, which only its own copy can vouch for.
    await uninstallSelf({ ...context, self: [path.join(context.folders.bin, "rocup.exe")] });
    assert.deepEqual([registry, walk(world.home)], [original, []]);
  }
  assert.equal(
    await editWindowsPath(windows(world, { kind: "ExpandString", value: "%LocalAppData%\\Rocup\\bin\\" }), "add"),
    false,
  );
});

scenario("Windows: a running executable is moved aside, and comes back if its successor fails", (world) => {
  const context = windows(world);
  const file = world.write("bin/rocup.exe", "old");
  assert.throws(() => replaceExecutable(context, file, () => {}), { code: "ENOENT" });
  assert.equal(world.read(file), "old");
  replaceExecutable(context, file, (temporary) => fs.writeFileSync(temporary, "new"));
  assert.deepEqual([world.read(file), walk(path.dirname(file))], ["new", ["rocup.exe"]]);
});
