import assert from "node:assert/strict";
import path from "node:path";
import * as rocup from "../../../src/mod.ts";
import { zip } from "../../support/archives.ts";
import { standInMembers } from "../../support/stand_in.ts";
import { WINDOWS, windows } from "../../support/windows_host.ts";
import { NEW, scenario, walk } from "../../support/world.ts";

const GOOD = standInMembers(NEW, "windows_x86_64");

function install(world, archive, options = {}) {
  world.server.releases.nightlies = [];
  world.server.release(NEW, { ...WINDOWS, archive, ...options });
  return rocup.installCompiler(windows(world), rocup.parseVersion("nightly"));
}

scenario("a zip with a name that leaves its folder, or that Windows reserves, is refused", async (world) => {
  const context = windows(world);
  for (const name of ["../evil", "top\\..\\..\\evil", "/evil", "top/a:stream", "top/NUL.txt"]) {
    await assert.rejects(install(world, zip([...GOOD, { name }])), /the archive is unsafe/, name);
  }
  assert.deepEqual(walk(context.layout.compilers), []);
});

scenario("a damaged zip is refused", async (world) => {
  const context = windows(world);
  await assert.rejects(install(world, zip(GOOD).subarray(0, -30)), /the archive is damaged/);
  assert.deepEqual(walk(context.layout.compilers), []);
});

scenario("a sound zip with the wrong checksum is refused", async (world) => {
  const digest = `sha256:${"0".repeat(64)}`;
  await assert.rejects(install(world, zip(GOOD), { digest }), /checksum does not match/);
  assert.deepEqual(walk(windows(world).layout.compilers), []);
});

scenario("a link in a zip is refused by its size, before its target is read into memory", async (world) => {
  // These options make every member a Unix symbolic link.
  const archive = zip([{ name: "top/link", body: "a".repeat(2 ** 20) }], { os: 3, attrs: 0o120777 << 16 });
  await assert.rejects(install(world, archive), /top\/link.* target is too long/);
});

scenario("a zip from a streaming writer is read", async (world) => {
  // Piped, zip writes sizes after the data; this member holds what a streaming reader would take for its end.
  const trap = "PK\x07\x08PK\x03\x04PK\x01\x02".repeat(100);
  for (const { name, body } of [...GOOD, { name: "top/trap", body: trap }]) world.write(name, body);
  const { compiler } = await install(world, (await world.exec(["sh", "-c", "zip -qr0 - top | cat"])).bytes);
  assert.equal(world.read(path.join(compiler.folder, "trap")), trap);
}, { needs: ["zip"] });
