import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { endToEnd, NEW, scenario, walk } from "../../support/world.ts";

const POSIX = { needs: ["sh"] };

async function install(world) {
  world.publish();
  await world.ok("install nightly 0.1.0");
  return path.join(world.bin, "roc");
}

async function zipAndUnzip(world) {
  const script = "zip -qr bin.zip bin && rm -r bin && unzip -q bin.zip";
  assert.equal((await world.exec(["sh", "-c", script], { cwd: path.dirname(world.bin) })).status, 0);
}

scenario("a roc that zip turned into a copy becomes a link again", async (world) => {
  await install(world);
  await zipAndUnzip(world);
  assert.match((await world.run("doctor")).all, /roc is no longer a link to the active compiler/);
  assert.equal((await world.ok("use 0.1.0")).stderr, "");
  assert.equal(await world.rocVersion(), "0.1.0");
}, { needs: ["zip", "unzip"] });

scenario("self uninstall removes the copies that zip made", async (world) => {
  await install(world);
  await zipAndUnzip(world);
  await world.ok("self uninstall --yes");
  assert.deepEqual(walk(world.bin), []);
}, { needs: ["zip", "unzip"] });

scenario("a roc that holds only its link's target becomes a link again", async (world) => {
  const roc = await install(world);
  const target = fs.readlinkSync(roc);
  fs.rmSync(roc);
  world.write(roc, target);
  await world.ok("use nightly");
  assert.equal(await world.rocVersion(), NEW);
}, POSIX);

endToEnd("a bin folder that has lost its modes is repaired by self install", async (world) => {
  await install(world);
  for (const line of ["self install --no-modify-path", "auto on"]) await world.ok(line);
  for (const name of walk(world.bin)) fs.chmodSync(path.join(world.bin, name), 0o644);
  await world.ok("self install --no-modify-path");
  world.write(".roc-version", "0.1.0");
  assert.equal(await world.rocVersion(), "0.1.0");
}, POSIX);

endToEnd("auto mode's script gets its mode back at the next switch", async (world) => {
  const roc = await install(world);
  await world.ok("auto on");
  fs.chmodSync(roc, 0o644);
  assert.match((await world.run("doctor")).all, /roc is no longer executable/);
  await world.ok("use nightly");
  assert.equal(await world.rocVersion(), NEW);
}, POSIX);

scenario("the user's own roc stays theirs after rocup has copied it", async (world) => {
  const roc = world.write(path.join(world.bin, "roc"), "#!/bin/sh\necho mine\n", 0o755);
  assert.match((await world.ok(`link mine ${roc} --copy`)).stderr, /left alone/);
  assert.ok(fs.lstatSync(roc).isFile());
}, POSIX);
