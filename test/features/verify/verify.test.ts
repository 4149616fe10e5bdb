import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { NEW, scenario } from "../../support/world.ts";

async function fillCache(world) {
  world.publish();
  const [json, old] = [world.server.package("Json"), world.server.package("Old", {}, "tar.br")];
  for (const line of ["install nightly 0.1.0", `fetch ${json.url} ${old.url}`]) await world.ok(line);
  const edited = world.inCache("packages", json.hash, "main.roc");
  const original = world.read(edited);
  return { json, old, edited, original };
}

async function damageCache(world) {
  const { old, edited, original } = await fillCache(world);
  const tree = (name) => path.dirname(fs.realpathSync(world.inCache("compiler", name)));
  fs.writeFileSync(edited, original.toUpperCase());
  fs.rmSync(world.inCache("packages/127.0.0.1", old.hash, "src/lib/Old.roc"));
  fs.chmodSync(path.join(tree("roc"), "roc"), 0o644);
  fs.writeFileSync(path.join(tree("0.1.0"), ".rocup-receipt.json"), "");
  return { edited, original };
}

scenario("verify counts the entries of a sound cache", async (world) => {
  await fillCache(world);
  assert.equal((await world.ok("cache verify")).stdout, "Checked 4 entries: no damage\n");
});

scenario("verify names each kind of damage", async (world) => {
  await damageCache(world);
  const { stdout } = await world.fails("cache verify", /damage in 4 of 4 entries[^]*--repair/);
  for (
    const words of ["main.roc has changed", "Old.roc is missing", "roc is no longer executable", "json cannot be read"]
  ) {
    assert.ok(stdout.includes(words), words);
  }
});

scenario("repair downloads what is damaged again, and cannot offline", async (world) => {
  const { edited, original } = await damageCache(world);
  await world.fails("cache verify --repair --offline", /cannot repair/);
  await world.ok("cache verify --repair");
  await world.ok("cache verify");
  assert.equal(world.read(edited), original);
  assert.equal(await world.rocVersion(), NEW);
});

scenario("a package whose receipt is lost is left for fetch, which knows its address", async (world) => {
  const { json, edited, original } = await fillCache(world);
  fs.writeFileSync(world.inCache("packages/127.0.0.1", json.hash, ".rocup-receipt.json"), "");
  await world.fails("cache verify --repair", /lost with its receipt\nhint: run `rocup fetch`/);
  assert.equal(world.read(edited), original);
  for (const line of [`fetch ${json.url}`, "cache verify"]) await world.ok(line);
});

scenario("a store that is a link is reported, and not followed", async (world) => {
  const { edited, original } = await fillCache(world);
  fs.renameSync(world.inCache("packages"), path.join(world.base, "moved"));
  fs.symlinkSync(path.join(world.base, "moved"), world.inCache("packages"));
  for (const words of ["verify", "list", "clean"]) {
    assert.match((await world.ok(`cache ${words}`)).stderr, /packages is a link/);
  }
  assert.equal(world.read(edited), original);
  assert.equal(await world.rocVersion(), NEW);
});
