import assert from "node:assert/strict";
import { MID, NEW } from "../support/world.ts";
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

underWine("exec gives a command the pinned compiler, and ends as it does", async (world) => {
  twoApps(world);
  assert.match((await world.ok("exec -- cmd /c roc version")).stdout, new RegExp(MID));
  assert.equal((await world.run("exec -- roc.exe exit 42")).status, 42);
});

underWine("a new package takes another by a path with backslashes, and gives it back", async (world) => {
  world.publish();
  for (const line of ["new libs\\words --package", "new user --package"]) await world.ok(line);
  const before = world.read("user/main.roc");
  await world.ok("add .\\libs\\words user");
  assert.match(world.read("user/main.roc"), /words: "\.\.\/libs\/words\/main\.roc"/);
  await world.ok("remove --package words user");
  assert.equal(world.read("user/main.roc"), before);
});

underWine("--roc and --with run in a scratch copy, with the same relative paths", async (world) => {
  world.publish();
  const text = `app [main!] { roc: "${MID}", util: "../../util/main.roc" }\r\n`;
  world.write("a/main.roc", text);
  for (const folder of ["../util", "fork"]) world.write(`${folder}/main.roc`, "package [] {}\r\n");
  // The stand-in fails in a folder that has this file, which the copy does not.
  world.write(`fails-on-${NEW}`, "");
  const { roots: [{ status, output }] } = await verdicts(world, `check a --roc ${NEW} --with util=.\\fork`);
  assert.deepEqual([status, output], ["passed", `stand-in ${NEW}: [check] [a\\main.roc]\n`]);
  assert.equal(world.read("a/main.roc"), text);
});
