import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { belowHome } from "../../../../src/features/setup/below_home.ts";
import { seenBy, SHELL_FLAGS, SYSTEM_PATH, userOf } from "../../../support/shells.ts";
import { findTool, scenario, walk } from "../../../support/world.ts";

const ODD = `jürgen's "$HOME" \\ [*] {a,b} \`id\` !x #y`;
const first = (list) => list.split(":")[0];

for (const shell of Object.keys(SHELL_FLAGS)) {
  const options = { needs: [shell] };

  scenario(`${shell} finds the bin folder after the home has moved to an odd name`, async (world) => {
    await world.ok("self install", { env: userOf(shell) });
    const HOME = path.join(world.base, ODD);
    fs.renameSync(world.home, HOME);
    assert.equal(first(await seenBy(world, shell, { env: { HOME } })), `${HOME}/.local/bin`);
  }, options);

  scenario(`${shell} gets an oddly named ROCUP_BIN_DIR from its profile`, async (world) => {
    for (const ROCUP_BIN_DIR of [path.join(world.base, ODD), path.join(world.home, ODD)]) {
      await world.ok("self install", { env: userOf(shell, { ROCUP_BIN_DIR }) });
      assert.equal(first(await seenBy(world, shell)), ROCUP_BIN_DIR);
      assert.equal(await seenBy(world, shell, { name: "ROCUP_BIN_DIR" }), ROCUP_BIN_DIR);
    }
  }, options);

  scenario(`${shell} does not add the bin folder to a PATH that starts with it`, async (world) => {
    await world.ok("self install", { env: userOf(shell) });
    const seen = await seenBy(world, shell, { env: { PATH: `${world.bin}:${SYSTEM_PATH}` } });
    assert.deepEqual(seen.split(":").filter((folder) => folder === world.bin), [world.bin]);
  }, options);

  scenario(`the line that is printed for ${shell} works when typed into it`, async (world) => {
    const ROCUP_BIN_DIR = path.join(world.base, ODD);
    const env = userOf(shell, { ROCUP_BIN_DIR });
    const { stdout } = await world.ok("self install --no-modify-path", { env });
    const terminal = await world.terminal(["env", `PATH=${SYSTEM_PATH}`, findTool(shell)], { env });
    await terminal.saw(/[$#%>]/);
    await terminal.type("-l", `${/To put it on PATH: (.*)/.exec(stdout)[1]}; rocup --version\r`);
    await terminal.saw(/^rocup \d/m);
  }, { needs: [shell, "tmux"], once: true });
}

scenario("no profile spells out the home folder", async (world) => {
  for (const shell of ["zsh", "fish", "tcsh", "nu"]) {
    await world.ok("self install", { env: { SHELL: `/bin/${shell}` } });
  }
  const profiles = walk(world.home).filter((name) => !/^\.(local|cache)\//.test(name));
  assert.ok(profiles.length >= 6, `${profiles}`);
  assert.deepEqual(profiles.filter((name) => world.read(path.join(world.home, name)).includes(world.home)), []);
});

scenario("a home of / is not taken to hold every folder", (world) => {
  assert.equal(belowHome({ folders: { home: "/" } }, "/usr/local/bin"), undefined);
  assert.equal(belowHome({ folders: { home: world.home } }, world.bin), ".local/bin");
});

for (const [shell, flags] of [["bash", "-ic"], ["zsh", "-c"], ["fish", "-c"], ["tcsh", "-c"]]) {
  scenario(`a ${shell} that is no login keeps the order of the PATH that it inherits`, async (world) => {
    await world.ok("self install", { env: userOf(shell) });
    const PATH = `${world.project}:${world.bin}:${SYSTEM_PATH}`;
    assert.equal(await seenBy(world, shell, { flags, env: { PATH } }), PATH);
  }, { needs: [shell] });
}

for (const [shell, flags] of [["fish", "-lc"], ["nu", "-l -c"]]) {
  scenario(`a login ${shell} moves the bin folder ahead of the system's`, async (world) => {
    await world.ok("self install", { env: userOf(shell) });
    assert.equal(first(await seenBy(world, shell, { flags, env: { PATH: `${SYSTEM_PATH}:${world.bin}` } })), world.bin);
  }, { needs: [shell] });
}

scenario("a login tcsh moves the bin folder ahead of the system's", async (world) => {
  await world.ok("self install", { env: userOf("tcsh") });
  const env = userOf("tcsh", { PATH: `${SYSTEM_PATH}:${world.bin}` });
  const { stdout } = await world.exec([findTool("tcsh"), "-l"], { env, stdin: "printenv PATH\n" });
  assert.ok(stdout.split("\n").map(first).includes(world.bin), stdout);
}, { needs: ["tcsh"] });

scenario("a login zsh has the bin folder first, and once, after a stand-in for macOS's path_helper", async (world) => {
  await world.ok("self install", { env: userOf("zsh") });
  // macOS runs it from /etc/zprofile, between ~/.zshenv and ~/.zprofile: it puts the system's folders first.
  fs.appendFileSync(path.join(world.home, ".zshenv"), "typeset -U path; path=(/usr/bin /bin $path); typeset +U path\n");
  assert.equal(await seenBy(world, "zsh", { flags: "-c" }), `${SYSTEM_PATH}:${world.bin}`);
  assert.equal(await seenBy(world, "zsh", { flags: "-dlc" }), `${world.bin}:${SYSTEM_PATH}`);
}, { needs: ["zsh"] });
