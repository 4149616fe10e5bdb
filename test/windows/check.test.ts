import assert from "node:assert/strict";
import { MID } from "../support/world.ts";
import { underWine } from "./wine_world.ts";

async function verdicts(world, line) {
  const { stdout, status } = await world.run(`${line} --json`);
  return { exit: status, roots: JSON.parse(stdout) };
}

function twoApps(world) {
  world.publish();
  world.write(".roc-version", MID);
  for (const folder of ["a", "b"]) world.write(`${folder}/main.roc`, "app [main!] {}\r\n");
}

underWine("check runs the compiler on each root, and fails when it does", async (world) => {
  twoApps(world);
  const { exit, roots } = await verdicts(world, "check");
  assert.deepEqual([exit, ...roots.map(({ status, output }) => `${status} ${output}`)], [
    0,
    `passed stand-in ${MID}: [check] [a\\main.roc]\n`,
    `passed stand-in ${MID}: [check] [b\\main.roc]\n`,
  ]);
  world.write(`fails-on-${MID}`, "");
  const failing = await verdicts(world, "check b");
  assert.deepEqual([failing.exit, ...failing.roots.map(({ status }) => status)], [1, "failed"]);
});

underWine("--timeout ends the compiler that hangs", async (world) => {
  twoApps(world);
  world.write("hangs", "");
  const { exit, roots } = await verdicts(world, "test b --timeout 5s");
  assert.deepEqual([exit, ...roots.map(({ status }) => status)], [1, "failed"]);
  assert.match(roots[0].output, /did not finish within 5 seconds/);
});
