import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { endToEnd, MID, NEW, OLD, scenario } from "../../support/world.ts";

const API = /^\/repos/;

endToEnd("install nightly takes one API request, and makes roc run it", async (world) => {
  world.publish();
  const { stdout } = await world.ok("install nightly");
  assert.equal(stdout, `Installed ${NEW}\nroc is now ${NEW}, following nightly\n`);
  assert.deepEqual(world.server.take(API), ["/repos/roc-lang/nightlies/releases/latest"]);
  assert.equal(await world.rocVersion(), NEW);
});

scenario("the store is laid out as documented", async (world) => {
  world.publish();
  await world.ok("install nightly");
  assert.equal(path.resolve(world.bin, fs.readlinkSync(path.join(world.bin, "roc"))), world.inCache("compiler/roc"));
  assert.equal(fs.readlinkSync(world.inCache("compiler/roc")), "db56022");
  assert.match(fs.readlinkSync(world.inCache("compiler/db56022")), /^\.files\/\w+\/roc$/);
});

scenario("an exact tag takes one request, in either spelling", async (world) => {
  world.publish();
  for (const tag of ["0.1.0_RC1", "0.0.0-alpha2-rolling"]) world.server.release(tag);
  for (
    const version of ["nightly-2026-07-31-123c5d7", "nightly-2026-August-21-90da19f", "v0.1.0", "0.1.0-rc1", "alpha2"]
  ) {
    await world.ok(`install ${version}`);
    assert.equal(world.server.take(API).length, 1, version);
  }
  assert.deepEqual((await world.json("ls")).map(({ version }) => version), [MID, OLD, "alpha2", "0.1.0-RC1", "0.1.0"]);
});

scenario("an installed compiler takes no request, however it is named", async (world) => {
  world.publish();
  for (const tag of ["0.1.0_RC1", "0.0.0-alpha2-rolling"]) world.server.release(tag);
  await world.ok(`install ${OLD} ${MID} 0.1.0 0.1.0-rc1 alpha2`);
  world.server.take();
  for (
    const line of [
      `install ${OLD} 90da19f 0.1.0_RC1`,
      "use nightly",
      "use 2026-07-31",
      "use stable",
      "use 0.1",
      "which alpha2",
    ]
  ) {
    await world.ok(line);
  }
  assert.deepEqual(world.server.take(), []);
});

scenario("a version that fails does not stop the others", async (world) => {
  world.publish();
  await world.fails("install 0.9.0 0.1.0", /0\.9\.0/);
  assert.deepEqual(await world.installed(), ["0.1.0"]);
});

scenario("a compiler that does not run here is not installed, and not switched to", async (world) => {
  world.server.release(OLD);
  await world.ok("install nightly");
  const before = world.contents();
  world.server.release(NEW, {
    members: [{ name: "top/roc", body: "#!/bin/sh\necho 'GLIBC_9 not found' >&2; exit 1" }],
  });
  world.server.release(MID, { members: [{ name: "top/roc", body: "\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x02\0" }] });
  world.server.release("0.1.0", { members: [{ name: "top/README" }] });
  await world.fails("update", /does not run on this machine[^]*GLIBC_9/);
  await world.fails(`use ${MID}`, /does not run on this machine/);
  await world.fails("use 0.1.0", /holds no `roc`/);
  assert.deepEqual(world.contents(), before);
  assert.equal(await world.rocVersion(), OLD);
});

scenario("--force replaces the tree with one link swap", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} 0.1.0`);
  const before = ["db56022", "0.1.0"].map((name) => fs.realpathSync(world.inCache("compiler", name)));
  await world.ok(`install --force ${NEW} 0.1.0`);
  assert.notEqual(fs.realpathSync(world.inCache("compiler/roc")), before[0]);
  // A running roc, or a verify, may still be reading an old tree, so those wait for gc.
  assert.deepEqual(before.map((file) => fs.existsSync(file)), [true, true]);
  await world.ok("cache gc");
  assert.equal(fs.readdirSync(world.inCache("compiler/.files")).length, 2);
});
