import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { findTool, NEW, scenario, walk } from "../../support/world.ts";

const NEW_SHELL = { PATH: "/usr/bin:/bin" };

for (const [shell, flags] of [["dash", "-lc"], ["bash", "-lc"], ["bash", "-ic"], ["zsh", "-c"], ["fish", "-c"]]) {
  scenario(`a new ${shell} ${flags} finds roc, in a home with spaces, quotes, $ and ü`, async (world) => {
    const HOME = path.join(world.base, `jürgen's "$HOME" \\ [*] \`id\``);
    fs.mkdirSync(HOME);
    world.publish();
    const env = { ...NEW_SHELL, HOME, LANG: "C.UTF-8", SHELL: findTool(shell) };
    for (const line of ["self install", "install nightly", "auto on"]) await world.ok(line, { env });
    const { stdout, all } = await world.exec([findTool(shell), flags, "roc version && rocup cache dir"], { env });
    assert.equal(stdout, `Roc compiler version ${NEW}\n${HOME}/.cache/roc\n`, all);
  }, { needs: [shell] });
}

scenario("a new zsh finds rocup in a bin folder of the user's choice, when .zshenv sets ZDOTDIR", async (world) => {
  const [ZDOTDIR, ROCUP_BIN_DIR] = [path.join(world.home, "zsh"), path.join(world.base, "tools")];
  world.write(path.join(world.home, ".zshenv"), `export ZDOTDIR=${ZDOTDIR}\n`);
  await world.ok("self install", { env: { ZDOTDIR, ROCUP_BIN_DIR } });
  const { all } = await world.exec([findTool("zsh"), "-c", "rocup --quiet auto on"], { env: NEW_SHELL });
  assert.deepEqual([all, walk(ROCUP_BIN_DIR).includes("roc")], ["", true]);
}, { needs: ["zsh"] });

const snapshot = (folder) => walk(folder).map((file) => [file, fs.readFileSync(path.join(folder, file), "latin1")]);

const env = { ...NEW_SHELL, SHELL: "/usr/bin/fish" };

function writeProfiles(world) {
  const inHome = (name) => path.join(world.home, name);
  world.write(inHome(".profile"), Buffer.from("# caf\xe9, with no last newline", "latin1"));
  fs.symlinkSync(world.write(inHome("dotfiles/bashrc"), "alias l=ls\r\n", 0o600), inHome(".bashrc"));
  world.write(inHome(".bash_profile"), "# locked\n", 0o444);
  return inHome;
}

scenario("a read-only profile is left alone, and the line to add is given", async (world) => {
  writeProfiles(world);
  assert.match(
    (await world.ok("self install", { env })).stderr,
    /cannot change .*\.bash_profile: it is read-only\nhint: add this line/,
  );
});

scenario("installing twice adds one line to each profile", async (world) => {
  const inHome = writeProfiles(world);
  await world.ok("self install", { env });
  const once = snapshot(world.home).filter(([file]) => !file.startsWith(".local"));
  await world.ok("self install", { env });
  assert.deepEqual(snapshot(world.home).filter(([file]) => !file.startsWith(".local")), once);
  for (const name of [".profile", "dotfiles/bashrc", ".config/fish/conf.d/rocup.fish"]) {
    assert.equal(world.read(inHome(name)).match(/# added by rocup/g).length, 1, name);
  }
});

scenario("uninstalling leaves the profiles as they were", async (world) => {
  const inHome = writeProfiles(world);
  const before = snapshot(world.home);
  await world.ok("self install", { env });
  await world.ok("self uninstall --yes", { env, rocup: [path.join(world.bin, "rocup")] });
  assert.deepEqual(snapshot(world.home), before);
  assert.ok(fs.lstatSync(inHome(".bashrc")).isSymbolicLink());
  assert.equal(fs.statSync(inHome(".bashrc")).mode & 0o777, 0o600);
});
