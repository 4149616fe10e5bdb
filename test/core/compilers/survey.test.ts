/** A store whose links an archiver has dropped or flattened. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { STAND_IN } from "../../support/stand_in.ts";
import { trees } from "../../support/trees.ts";
import { NEW, scenario } from "../../support/world.ts";

const UNIX = { needs: ["find", "cp"] };

async function fill(world) {
  world.publish();
  await world.ok("install 0.1.0 nightly");
  world.server.take();
}

/** Runs a shell line in the cache's parent, as a CI step would between saving and restoring. */
async function pass(world, line) {
  const { status, all } = await world.exec(["sh", "-ec", line], { cwd: path.dirname(world.cache) });
  assert.equal(status, 0, all);
}

const eachLink = (action) => `for link in $(find roc -type l); do to=$(readlink $link); rm $link; ${action}; done`;
const COPIES = "cp -RL roc copy; rm -r roc; mv copy roc";

const ARCHIVERS = {
  "became copies": COPIES,
  "became copies, with no modes or times":
    `${COPIES}; find roc -type f -exec chmod 644 {} +; find roc -exec touch -t 198001010000 {} +`,
  "became text files": eachLink("printf %s $to >$link"),
  "became empty files": eachLink(": >$link"),
  "became absolute, in another home": eachLink("ln -s /nowhere/roc/compiler/$to $link"),
  "were dropped": eachLink(":"),
};

for (const [fate, line] of Object.entries(ARCHIVERS)) {
  scenario(`links that ${fate} are seen by verify and doctor`, async (world) => {
    await fill(world);
    await pass(world, line);
    await world.fails("cache verify", /damage in 2 of 2/);
    assert.match((await world.run("doctor")).stdout, /found damage in .*0\.1\.0/);
  }, UNIX);

  scenario(`links that ${fate} are made again offline, and the active compiler stays`, async (world) => {
    await fill(world);
    for (const command of ["use 0.1.0", `install ${NEW}`, "cache verify --repair"]) {
      await pass(world, line);
      await world.ok(`${command} --offline`);
      assert.equal(await world.rocVersion(), "0.1.0", command);
    }
    assert.deepEqual(await world.installed(), ["db56022", "0.1.0"]);
    await world.ok("cache verify");
  }, UNIX);

  scenario(`where links ${fate}, gc keeps the active compiler and deletes all of the other`, async (world) => {
    await fill(world);
    await pass(world, line);
    const planned = (await world.json("cache clean --dry-run")).removed.map(({ name }) => name);
    await world.ok("cache clean");
    assert.deepEqual([planned, trees(world).length], [["db56022"], 1]);
    assert.deepEqual(fs.readdirSync(world.inCache("compiler")).sort(), [".files", "0.1.0", "roc"]);
    assert.equal(fs.readlinkSync(world.inCache("compiler/roc")), "0.1.0");
  }, UNIX);
}

scenario("a cache that went through zip and unzip works offline, packages and linked builds too", async (world) => {
  await fill(world);
  world.app({ json: world.server.package("Json").url });
  world.write("build/lib/version", "mine\n");
  for (const line of [`link mine ${world.write("build/roc", STAND_IN, 0o755)}`, "fetch"]) await world.ok(line);
  await pass(world, "zip -qr saved.zip roc; rm -r roc; unzip -q saved.zip");
  for (const line of ["use mine", "fetch", "cache verify"]) await world.ok(`${line} --offline`);
  assert.equal(await world.rocVersion(), "mine");
}, { needs: ["zip", "unzip"] });

scenario("uninstall takes out links that became copies", async (world) => {
  await fill(world);
  await pass(world, COPIES);
  await world.ok("self uninstall --yes");
  assert.ok(!fs.existsSync(world.cache));
}, UNIX);

const ONLY_COPIES = `${COPIES}; rm -r roc/.rocup roc/compiler/.files; chmod 644 roc/compiler/*`;

scenario("copies that have outlived every hidden file are replaced by a download", async (world) => {
  await fill(world);
  await pass(world, ONLY_COPIES);
  await world.ok("use 0.1.0");
  assert.equal(await world.rocVersion(), "0.1.0");
}, UNIX);

scenario("copies that have outlived every hidden file are listed, and collected", async (world) => {
  await fill(world);
  await pass(world, ONLY_COPIES);
  assert.deepEqual((await world.json("cache list")).map(({ name }) => name), ["0.1.0", "db56022"]);
  for (const line of ["use 0.1.0", "cache clean"]) await world.ok(line);
  assert.deepEqual([fs.readdirSync(world.inCache("compiler")).length, trees(world).length], [3, 1]);
}, UNIX);

scenario("a program of the user's own under a version's name is not taken for a copy", async (world) => {
  await fill(world);
  const mine = world.write(world.inCache("compiler/90da19f"), "#!/bin/sh\necho mine\n", 0o755);
  await world.fails("install 90da19f", /in the way/);
  await world.ok("cache clean");
  assert.equal(world.read(mine), "#!/bin/sh\necho mine\n");
}, UNIX);

scenario("one link deleted by hand stays deleted, until its compiler is asked for", async (world) => {
  await fill(world);
  fs.rmSync(world.inCache("compiler/db56022"));
  assert.deepEqual(await world.installed(), ["0.1.0"]);
  await world.ok("use db56022 --offline");
  assert.equal(await world.rocVersion(), NEW);
}, UNIX);

scenario("a replaced tree does not come back when the links are dropped", async (world) => {
  await fill(world);
  await world.ok("install nightly --force");
  await world.ok("remove nightly");
  await pass(world, ARCHIVERS["were dropped"]);
  assert.deepEqual(await world.installed(), ["0.1.0"]);
}, UNIX);
