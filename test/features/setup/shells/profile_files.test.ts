import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { addToProfiles, removeFromProfiles } from "../../../../src/features/setup/profiles.ts";
import { createHost } from "../../../../src/system/host/host.ts";
import { seenBy, userOf } from "../../../support/shells.ts";
import { scenario, walk } from "../../../support/world.ts";

const inHome = (world, name) => path.join(world.home, name);
/** A user who has this login shell, and no other shell on PATH. */
const hostOf = (world, shell, os = "linux") => createHost({ os, env: { HOME: world.home, SHELL: `/bin/${shell}` } });

scenario("tcsh gets a .cshrc, since a new .tcshrc would hide one that comes later", async (world) => {
  await addToProfiles(hostOf(world, "tcsh"));
  assert.deepEqual(walk(world.home), [".cshrc", ".profile"]);
});

scenario("a .tcshrc that exists gets the line", async (world) => {
  world.write(inHome(world, ".tcshrc"), "set history = 100");
  await world.ok("self install", { env: userOf("tcsh") });
  assert.ok((await seenBy(world, "tcsh")).startsWith(`${world.bin}:`));
  assert.ok(!fs.existsSync(inHome(world, ".cshrc")));
}, { needs: ["tcsh"] });

scenario("a user of another shell gets no .cshrc", async (world) => {
  await addToProfiles(hostOf(world, "zsh-5.9"));
  assert.deepEqual(walk(world.home), [".profile", ".zprofile", ".zshenv"]);
});

scenario("on macOS, Nushell's profile is under Application Support", async (world) => {
  await addToProfiles(hostOf(world, "nu", "darwin"));
  assert.deepEqual(walk(world.home), [".profile", "Library/Application Support/nushell/env.nu"]);
});

scenario("what was made for tcsh, Nushell and zsh goes again", async (world) => {
  for (const shell of ["tcsh", "nu", "zsh"]) await addToProfiles(hostOf(world, shell));
  await removeFromProfiles(hostOf(world, "bash"));
  assert.deepEqual(fs.readdirSync(world.home, { recursive: true }), [".config"]);
});

scenario("a ZDOTDIR that .zshenv sets but does not export gets the .zprofile", async (world) => {
  world.write(inHome(world, ".zshenv"), "echo hello; ZDOTDIR=$HOME/zsh\n");
  await world.ok("self install", { env: userOf("zsh") });
  const seen = await seenBy(world, "zsh", { flags: "-dlc", env: { PATH: `/usr/bin:${world.bin}` } });
  assert.equal(seen, `${world.bin}:/usr/bin`);
}, { needs: ["zsh"] });

scenario("a file that is two shells' profile is changed once", async (world) => {
  fs.symlinkSync(world.write(inHome(world, ".profile"), ""), inHome(world, ".bashrc"));
  assert.deepEqual(await addToProfiles(hostOf(world, "bash")), [inHome(world, ".profile")]);
  assert.deepEqual(await addToProfiles(hostOf(world, "bash")), []);
});

const lineOfFirstRelease = (bin) =>
  `case ":$PATH:" in *:${bin}:*) ;; *) export PATH=${bin}":$PATH" ;; esac # added by rocup\n`;
const FROM_TWO_MACHINES = `a=1\n${lineOfFirstRelease("/home/a/.local/bin")}b=2\n${lineOfFirstRelease("/Users/b/bin")}`;

scenario("the lines that 0.1.0 wrote on two machines become one that suits both", async (world) => {
  const file = world.write(inHome(world, ".bashrc"), FROM_TWO_MACHINES);
  await world.ok("self install");
  assert.match(world.read(file), /^a=1\ncase [^\n]*"\$HOME"\/\.local\/bin[^\n]* # added by rocup\nb=2\n$/);
});

scenario("uninstalling takes out the lines that 0.1.0 wrote on two machines", async (world) => {
  const file = world.write(inHome(world, ".bashrc"), FROM_TWO_MACHINES);
  await world.ok("self uninstall --yes");
  assert.equal(world.read(file), "a=1\nb=2\n");
});
