import assert from "node:assert/strict";
import { findCommand } from "../../src/cli/registry.ts";
import { MID, NEW, scenario } from "../support/world.ts";

const HABITS = {
  rustup: {
    "show": "rocup current",
    "toolchain list": "rocup list",
    "toolchain install nightly": "rocup install nightly",
    "toolchain uninstall 0.1.0": "rocup remove 0.1.0",
    "toolchain link dev x": "rocup link NAME PATH",
    "override set nightly": "rocup pin nightly",
    "override unset": "rocup unpin",
    "check": "rocup outdated",
    "+nightly build": "rocup run +nightly build",
    "component add x": "rocup install VERSION",
    "target list": "rocup mirror FOLDER",
    "update 0.1.0": "rocup install 0.1.0",
  },
  "nvm and fnm": {
    "ls-remote": "rocup list --remote",
    "list-remote": "rocup list --remote",
    "install --lts": "rocup install stable",
    "alias default 0.1.0": "rocup use 0.1.0",
    "exec 0.1.0 roc test": "rocup run +0.1.0 test",
    "exec make -j4": "rocup exec -- make -j4",
    "cache clear": "rocup cache clean",
    "env": "rocup self install",
    "version": "rocup current",
  },
  pyenv: {
    "versions": "rocup list",
    "install --list": "rocup list --remote",
    "global 0.1.0": "rocup use 0.1.0",
    "global": "rocup current",
    "local 0.1.0": "rocup pin 0.1.0",
    "shell 0.1.0": "ROCUP_VERSION=0.1.0",
    "rehash": "rocup doctor",
  },
  asdf: {
    "list all roc": "rocup list --remote",
    "install roc latest": "rocup install stable",
    "uninstall roc 0.1.0": "rocup remove 0.1.0",
    "set roc 0.1.0": "rocup pin 0.1.0",
    "which roc": "rocup which",
    "current roc": "rocup current",
    "plugin add roc": "rocup install VERSION",
  },
  mise: {
    "use -g roc@nightly": "rocup use nightly",
    "x roc@0.1.0 -- roc test": "rocup run +0.1.0 test",
    "prune": "rocup cache gc",
    "self-update": "rocup self update",
    "implode": "rocup self uninstall",
    "settings set offline true": "rocup config set offline true",
  },
  uv: {
    "python install 0.1.0": "rocup install 0.1.0",
    "python pin 0.1.0": "rocup pin 0.1.0",
    "lock": "rocup sync",
    "cache prune": "rocup cache gc",
    "generate-shell-completion zsh": "rocup completions zsh",
  },
  "Roc itself": {
    "db56022": "rocup use db56022",
    "nightly": "rocup use nightly",
    "fmt main.roc": "rocup run fmt main.roc",
  },
};

for (const [tool, habits] of Object.entries(HABITS)) {
  scenario(`the habits of ${tool} lead to rocup's own command`, async (world) => {
    for (const [line, expected] of Object.entries(habits)) {
      const { status, stderr } = await world.run(line);
      const [hint] = stderr.match(/^hint: .*/gm);
      assert.ok(status !== 0 && hint.includes(expected), `${line}: ${stderr}`);
      assert.notEqual(findCommand(/rocup (.*)/.exec(hint)[1].split(" ")).name, "", hint);
    }
    assert.deepEqual(world.server.take(), []);
  });
}

scenario("a slip of the fingers gets a guess", async (world) => {
  const slips = { "lsit": "list", "upgarde": "upgrade", "outd": "outdated", "cache verfy": "cache verify" };
  for (const [line, meant] of Object.entries(slips)) {
    await world.fails(line, new RegExp(`did you mean \`rocup ${meant}\``), { status: 2 });
  }
  for (const key of ["max-size", "cache.maxsize", "max_size"]) {
    await world.fails(`config set ${key} 1GB`, /did you mean `cache\.max-size`/);
  }
});

scenario("when nothing is close, nothing is suggested", async (world) => {
  for (const line of ["frobnicate", "move", "cache burn", "config set colour red", "use banana"]) {
    const { status, stderr } = await world.run(line);
    assert.ok(status !== 0 && !stderr.includes("did you mean"), stderr);
  }
});

scenario("update takes a channel", async (world) => {
  world.publish();
  await world.ok("install stable");
  assert.equal((await world.json("update nightly")).version, NEW);
});

scenario("config get prints one value", async (world) => {
  await world.ok("config set cache.max-size 5GB");
  assert.equal((await world.ok("config get cache.max-size")).all, "5GB\n");
  await world.fails("config get max-size", /did you mean `cache\.max-size`/);
});

scenario("use nightly names update when the installed one is old", async (world) => {
  world.publish();
  await world.ok(`install ${MID}`);
  const on = (day) => ({ env: { ROCUP_TEST_NOW: String(Date.parse(day) / 1000) } });
  assert.equal((await world.ok("use nightly", on("2026-08-22"))).stderr, "");
  assert.match((await world.ok("use nightly", on("2026-09-11"))).stderr, /21 days old.*rocup update/);
});
