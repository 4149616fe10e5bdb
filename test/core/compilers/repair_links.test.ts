import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { NEW, OLD, scenario } from "../../support/world.ts";

scenario("a compiler deleted by hand is believed gone, and dangling links are repaired", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} ${OLD}`);
  fs.rmSync(path.dirname(fs.realpathSync(world.inCache("compiler/roc"))), { recursive: true });
  assert.deepEqual(await world.installed(), ["123c5d7"]);
  assert.equal(await world.rocVersion(), OLD);
  await world.ok("cache gc");
  assert.deepEqual(fs.readdirSync(world.inCache("compiler")).sort(), [".files", "123c5d7", "roc"]);
});

scenario("rocup works on when its records are deleted", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} ${OLD}`);
  fs.rmSync(world.inCache(".rocup"), { recursive: true });
  await world.ok("use nightly");
  assert.equal(await world.rocVersion(), NEW);
});

scenario("rocup works on when the whole cache is deleted", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} ${OLD}`);
  fs.rmSync(world.cache, { recursive: true });
  assert.deepEqual(await world.installed(), []);
  await world.ok("install 0.1.0");
  assert.equal(await world.rocVersion(), "0.1.0");
});
