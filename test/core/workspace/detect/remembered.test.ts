/** What `sync` keeps of its choice for a project with no pin. */
import assert from "node:assert/strict";
import fs from "node:fs";
import { commitOn, flakeLock } from "../../../support/repositories.ts";
import { MID, NEW, OLD, scenario } from "../../../support/world.ts";

const chosen = async (world, options?) => (await world.json("sync", options)).compilers[0].version;

/** Returns the options that send rocup to a mirror which holds only an old nightly. */
async function sparseMirror(world) {
  world.publish();
  world.app({});
  await world.ok(`mirror ${world.base}/mirror --roc ${OLD}`);
  return { env: { ROCUP_MIRROR: `${world.base}/mirror` } };
}

const HINTS = {
  "a workflow's tag": (world) => world.write(".github/workflows/ci.yml", `nightly-tag: ${MID}`),
  "a flake's commit": (world) => flakeLock(world, "90da19f", "2026-08-21"),
};

for (const [hint, write] of Object.entries(HINTS)) {
  scenario(`${hint} that a mirror lacked is looked up again without the mirror`, async (world) => {
    const mirrored = await sparseMirror(world);
    write(world);
    assert.equal(await chosen(world, mirrored), OLD);
    assert.equal((await world.json("pin")).version, MID);
  });

  scenario(`${hint} is found once the mirror has it`, async (world) => {
    const mirrored = await sparseMirror(world);
    write(world);
    assert.equal(await chosen(world, mirrored), OLD);
    await world.ok(`mirror ${world.base}/mirror --roc ${MID}`);
    assert.equal(await chosen(world, mirrored), MID);
  });
}

scenario("sync says which tag it could not find", async (world) => {
  const mirrored = await sparseMirror(world);
  HINTS["a workflow's tag"](world);
  assert.match((await world.ok("sync", mirrored)).stderr, new RegExp(`Passing over .*${MID} is not in the mirror`));
});

scenario("a failure that an earlier rocup stored is not believed", async (world) => {
  world.publish();
  world.app({});
  HINTS["a workflow's tag"](world);
  for (const line of ["install 0.1.0", "sync"]) await world.ok(line);
  const file = world.inCache(".rocup/evidence", fs.readdirSync(world.inCache(".rocup/evidence"))[0]);
  const stored = JSON.parse(world.read(file));
  world.write(file, JSON.stringify({ ...stored, clues: { [Object.keys(stored.clues)[0]]: null } }));
  assert.equal(await chosen(world), MID);
});

scenario("a choice from a list that the quota cut short is made again", async (world) => {
  world.server.release(OLD);
  await world.ok(`install ${OLD}`);
  for (const tag of [MID, NEW]) world.server.release(tag);
  world.app({});
  world.write(".github/workflows/ci.yml", "run: rocup install nightly");
  await commitOn(world, "2026-08-21");
  const limit = { "x-ratelimit-remaining": "0" };
  world.server.intercept = (_, response) => response.writeHead(403, limit).end();
  assert.equal(await chosen(world), OLD);
  world.server.intercept = () => false;
  assert.equal(await chosen(world), MID);
}, { needs: ["git"] });
