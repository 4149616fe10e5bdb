import assert from "node:assert/strict";
import fs from "node:fs";
import { sha256 } from "../../support/archives.ts";
import { TARGET } from "../../support/server.ts";
import { standInMembers } from "../../support/stand_in.ts";
import { NEW, scenario } from "../../support/world.ts";

const uploadAgain = (world, options = {}) =>
  world.server.release(NEW, { members: standInMembers("uploaded again", TARGET), ...options });

async function rememberChecksum(world) {
  world.server.release(NEW);
  await world.ok("list --remote");
  world.server.take();
}

scenario("an asset that was uploaded again installs by its new checksum", async (world) => {
  await rememberChecksum(world);
  uploadAgain(world);
  assert.match((await world.ok("install db56022")).stderr, /has been uploaded again/);
  assert.equal(await world.rocVersion(), "uploaded again");
});

scenario("an asset that was uploaded again is mirrored with its new checksum", async (world) => {
  await rememberChecksum(world);
  const archive = uploadAgain(world);
  await world.ok("mirror out --roc db56022");
  assert.equal(JSON.parse(world.read("out/releases.json")).releases[0].assets[0].digest, `sha256:${sha256(archive)}`);
});

scenario("a repair goes by the new checksum, not the receipt's", async (world) => {
  world.server.release(NEW);
  await world.ok("install nightly");
  uploadAgain(world);
  fs.writeFileSync(world.inCache(world.contents().find((file) => file.endsWith("LICENSE"))), "damaged");
  await world.ok("cache verify --repair");
  assert.equal(await world.rocVersion(), "uploaded again");
});

scenario("a damaged download is looked up once, and not downloaded again", async (world) => {
  await rememberChecksum(world);
  for (const path of world.server.files.keys()) world.server.files.set(path, Buffer.from("damaged"));
  await world.fails("install db56022", /checksum does not match/);
  const requests = world.server.take(/^\/(repos|signed)/).map((path) => path.split("/")[1]);
  assert.deepEqual(requests, ["signed", "repos"]);
});

scenario("a download that misses the new checksum too is damaged", async (world) => {
  await rememberChecksum(world);
  uploadAgain(world, { digest: `sha256:${"0".repeat(64)}` });
  await world.fails("install db56022", /checksum does not match\n {2}expected {2}0{64}/);
  assert.equal(world.server.take(/^\/repos/).length, 1);
});

scenario("an asset that has lost its checksum is not installed unverified", async (world) => {
  await rememberChecksum(world);
  uploadAgain(world, { digest: null });
  await world.fails("install db56022 --no-verify", /checksum does not match/);
});

scenario("a checksum given with --sha256 is never replaced", async (world) => {
  const archive = world.server.release(NEW);
  await world.ok("list --remote");
  uploadAgain(world);
  await world.fails(`install db56022 --sha256 ${sha256(archive)}`, /checksum does not match/);
});

scenario("a repair finds an asset that was uploaded again under another name", async (world) => {
  world.server.release(NEW);
  await world.ok("install nightly");
  world.server.files.clear();
  uploadAgain(world, { assetCommit: "db56022a" });
  fs.rmSync(world.inCache(world.contents().find((file) => file.endsWith("LICENSE"))));
  await world.ok("use db56022");
  assert.equal(await world.rocVersion(), "uploaded again");
});

scenario("a repair holds to a checksum that the user gave", async (world) => {
  await world.ok(`install db56022 --sha256 ${sha256(world.server.release(NEW))}`);
  uploadAgain(world);
  fs.rmSync(world.inCache(world.contents().find((file) => file.endsWith("LICENSE"))));
  await world.fails("use db56022", /checksum does not match/);
});
