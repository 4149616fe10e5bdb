import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { turnAutoOn } from "../../support/auto_mode.ts";
import { age, now } from "../../support/caches.ts";
import { MID, NEW, OLD, scenario, walk } from "../../support/world.ts";

/** The project pins MID, 0.1.0 is active, and `roc` has run once. */
function remembered(name: string, body, needs = []) {
  scenario(name, async (world) => {
    world.publish();
    await world.ok(`install 0.1.0 ${MID} ${NEW}`);
    const starts = await turnAutoOn(world);
    world.app({ roc: MID });
    assert.deepEqual([await world.rocVersion(), starts()], [MID, 1]);
    await body(world, starts);
  }, { needs: ["sh", ...needs] });
}

const roc = (world, ...args) => world.exec([path.join(world.bin, "roc"), ...args]);
const answerFile = (world) => world.inCache(".rocup/launches", world.project, "=");

remembered("the usual launch does not start rocup, even after an edit below the header", async (world, starts) => {
  fs.appendFileSync(path.join(world.project, "main.roc"), "more = 1\n");
  assert.equal((await roc(world, "test", "--verbose")).all, `stand-in ${MID}: [test] [--verbose]\n`);
  assert.equal(starts(), 0);
});

remembered("an edit that keeps a file's size and time is seen", async (world) => {
  const { mtime } = fs.statSync(world.app({ roc: NEW }));
  await world.rocVersion();
  const file = world.app({ roc: "0.1.0".padEnd(NEW.length) });
  fs.utimesSync(file, mtime, mtime);
  assert.equal(await world.rocVersion(), "0.1.0");
});

remembered("a compiler that was removed is installed again", async (world) => {
  await world.ok(`remove ${MID}`);
  world.server.take();
  assert.equal(await world.rocVersion(), MID);
  assert.notDeepEqual(world.server.take(/download/), []);
});

remembered("a script on PATH with no ending obeys the project that it is a link into", async (world, starts) => {
  world.write("tools/.roc-version", NEW);
  const script = world.write("tools/tool", "#!/usr/bin/env roc\nmain! = |_| {}\n", 0o755);
  const link = path.join(world.bin, "tool");
  fs.symlinkSync(script, link);
  for (const asks of [1, 0]) {
    const { all } = await world.exec(["/bin/sh", "-c", "tool main.roc"]);
    assert.deepEqual([all, starts()], [`stand-in ${NEW}: [${link}] [main.roc]\n`, asks]);
  }
});

remembered("roc can itself be reached through links", async (world, starts) => {
  fs.mkdirSync(path.join(world.base, "usr/bin"), { recursive: true });
  fs.symlinkSync("usr/bin", path.join(world.base, "bin"));
  fs.symlinkSync("../../home/.local/bin/roc", path.join(world.base, "usr/bin/roc"));
  const env = { HOME: world.project, ROCUP_VERSION: NEW, ROCUP_OFFLINE: "1" };
  for (const asks of [1, 0]) {
    const { all } = await world.exec(["../bin/roc", "check"], { env });
    assert.deepEqual([all, starts()], [`stand-in ${NEW}: [check]\n`, asks]);
  }
});

remembered("a launch without rocup tells gc of the project and the time", async (world, starts) => {
  for (const note of walk(world.inCache(".rocup/notes"))) fs.rmSync(world.inCache(".rocup/notes", note));
  fs.rmSync(world.inCache(".rocup/tracker.db"), { force: true });
  await world.rocVersion();
  assert.equal(starts(), 0);
  assert.deepEqual((await world.json("cache gc --max-age 0s")).removed.map(({ name }) => name), ["db56022"]);
});

remembered("a launch without rocup dates the note that is there", async (world, starts) => {
  age(world.inCache(".rocup/notes"), 40);
  await world.rocVersion();
  const times = walk(world.inCache(".rocup/notes")).map((note) => fs.statSync(world.inCache(".rocup/notes", note)));
  assert.deepEqual([times.filter(({ mtimeMs }) => now() - mtimeMs / 1000 < 3600).length, starts()], [1, 0]);
});

remembered("gc clears what roc remembers", async (world) => {
  await world.ok("cache gc");
  assert.equal(fs.existsSync(world.inCache(".rocup/launches")), false);
});

remembered("a read-only cache only makes a launch slower", async (world) => {
  world.write("other/.roc-version", NEW);
  const script = 'mount --bind "$1" "$1" && mount -o remount,ro,bind "$1" && roc version && cd other && roc version';
  const { all } = await world.exec(["unshare", "-rm", "sh", "-c", script, "sh", world.cache]);
  assert.equal(all, `Roc compiler version ${MID}\nRoc compiler version ${NEW}\n`);
}, ["mounts"]);

remembered("folder names and file contents are data", async (world, starts) => {
  const name = "$(touch pwned) `touch pwned` '\"\\ * -n é";
  const cwd = path.dirname(world.write(`${name}/.roc-version`, `# ${name}\n#\n${NEW}`));
  assert.deepEqual([await world.rocVersion({ cwd }), await world.rocVersion({ cwd }), starts()], [NEW, NEW, 1]);
  const twoLines = { cwd: path.dirname(world.write("a\n.\n/.roc-version", OLD)) };
  assert.deepEqual([await world.rocVersion(twoLines), await world.rocVersion(twoLines)], [OLD, OLD]);
  assert.deepEqual(walk(world.base).filter((file) => path.basename(file) === "pwned"), []);
});

remembered("no damaged line of an answer is obeyed", async (world) => {
  const lines = world.read(answerFile(world)).split("\n");
  const damaged = ["$(touch pwned)", "../../../../project/pwned"];
  for (const at of [1, 2, 3, lines.length - 3]) {
    world.write(answerFile(world), lines.with(at, damaged[at % 2]).join("\n"));
    assert.equal(await world.rocVersion(), MID);
  }
  assert.deepEqual(walk(world.project), ["main.roc"]);
});

remembered("an answer is for its user's eyes only", (world) => {
  assert.equal(fs.statSync(answerFile(world)).mode & 0o077, 0);
});

remembered("the script of another rocup is replaced at its first launch", async (world, starts) => {
  const file = path.join(world.bin, "roc");
  const [, stamp] = /stamp=(\w+)/.exec(world.read(file));
  world.write(file, world.read(file).replaceAll(stamp, "0"), 0o755);
  assert.deepEqual([await world.rocVersion(), await world.rocVersion(), starts()], [MID, MID, 1]);
});

remembered("a failure of rocup is roc's", async (world) => {
  world.app({ roc: "latest" });
  const { status, stdout, stderr } = await roc(world, "version");
  assert.deepEqual([status, stdout], [1, ""]);
  assert.match(stderr, /^error: .*main\.roc:2/);
});

remembered("a compiler that has lost a file since is repaired", async (world) => {
  fs.rmSync(path.join(fs.realpathSync(world.inCache("compiler/90da19f")), "../lib/version"));
  assert.equal(await world.rocVersion(), MID);
});

remembered("a rocup too old to be asked still runs the compiler", async (world) => {
  const old = '#!/bin/sh\nif [ "$1" = --version ]; then echo rocup 0.1.0; else echo "old: $*"; fi\n';
  world.write(path.join(world.bin, "rocup"), old, 0o755);
  assert.equal((await roc(world, "+stable", "check")).all, "old: run +stable check\n");
});

remembered("a channel means a newer compiler as soon as one is installed", async (world) => {
  world.write(".roc-version", "stable");
  fs.rmSync(path.join(world.project, "main.roc"));
  assert.equal(await world.rocVersion(), "0.1.0");
  world.server.release("0.2.0");
  await world.ok("install 0.2.0");
  assert.equal(await world.rocVersion(), "0.2.0");
});

remembered("a switch is seen where no pin decides", async (world) => {
  const unpinned = { cwd: world.home };
  assert.equal(await world.rocVersion(unpinned), "0.1.0");
  await world.ok("use nightly");
  assert.equal(await world.rocVersion(unpinned), NEW);
});
