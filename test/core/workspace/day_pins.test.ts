/** A day's pin whose commit was first tagged, and installed, a day earlier. Every command has to know it. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { collect } from "../../support/collecting.ts";
import { MID, scenario } from "../../support/world.ts";

const RETAGGED = "nightly-2026-08-23-90da19f";

async function pinRetaggedDay(world) {
  world.publish();
  world.server.release(RETAGGED);
  await world.ok(`install 0.1.0 ${MID}`);
  world.app({});
  world.write(".roc-version", "2026-08-23\n");
}

scenario("gc keeps the compiler that sync found for it", async (world) => {
  await pinRetaggedDay(world);
  assert.equal((await world.json("sync")).compilers[0].name, "90da19f");
  assert.deepEqual(await collect(world, "--max-age 0s"), []);
  fs.rmSync(world.inCache(".rocup/releases"), { recursive: true });
  assert.deepEqual(await collect(world, "--max-age 0s"), []);
  world.write(".roc-version", "0.1.0\n");
  assert.deepEqual(await collect(world, "--max-age 0s"), ["90da19f"]);
});

scenario("current and pin agree with run about it", async (world) => {
  await pinRetaggedDay(world);
  assert.match((await world.ok("run version")).stdout, new RegExp(MID));
  await world.ok("use 90da19f");
  assert.equal((await world.ok("current")).stderr, "");
  world.app({ roc: "0.1.0" }, "examples/a.roc");
  assert.doesNotMatch((await world.ok(`pin ${MID} examples/a.roc`)).stderr, /another compiler/);
}, { needs: ["sh"] });

scenario("the same holds when only a mirror has listed that day", async (world) => {
  await pinRetaggedDay(world);
  await world.ok(`mirror ${world.base}/mirror --roc ${RETAGGED}`);
  fs.rmSync(world.inCache(".rocup/releases"), { recursive: true });
  await world.ok("sync", { env: { ROCUP_MIRROR: `${world.base}/mirror` } });
  assert.deepEqual(await collect(world, "--max-age 0s"), []);
  await world.ok("auto on");
  assert.equal((await world.json("current")).name, "90da19f");
}, { needs: ["sh"] });

scenario("it agrees with a workflow that names a nightly of that day, and of no other", async (world) => {
  world.app({});
  world.write(".roc-version", "2026-08-23\n");
  for (const [tag, warns] of [[RETAGGED, false], [MID, true]]) {
    world.write(".github/workflows/ci.yml", `nightly-tag: ${tag}\n`);
    assert.equal(/but the project pins 2026-08-23/.test((await world.ok("pin --check")).stderr), warns, tag);
  }
});
