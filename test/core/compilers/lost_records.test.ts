/** Trees whose receipt or link says less than it should. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { treeOf } from "../../support/trees.ts";
import { MID, NEW, scenario } from "../../support/world.ts";

const UNIX = { needs: ["sh"] };
const receiptOf = (tree) => path.join(tree, ".rocup-receipt.json");

/** As rocup 0.1.0 leaves the tree that `install --force` or a second `link` replaced: with no mark of any kind. */
function leaveOldTree(world, name) {
  const copy = world.inCache("compiler/.files/0123456789abcdef");
  fs.cpSync(treeOf(world, name), copy, { recursive: true });
  const receipt = JSON.parse(fs.readFileSync(receiptOf(copy), "utf8"));
  fs.writeFileSync(receiptOf(copy), JSON.stringify({ ...receipt, markedWhenUnused: undefined }));
}

scenario("a tree that 0.1.0 replaced is no damage once its name is removed", async (world) => {
  world.publish();
  await world.ok(`install ${NEW} 0.1.0`);
  leaveOldTree(world, "0.1.0");
  for (const gone of [treeOf(world, "0.1.0"), world.inCache("compiler/0.1.0")]) fs.rmSync(gone, { recursive: true });
  await world.ok("cache verify");
  assert.deepEqual(await world.installed(), ["db56022"]);
}, UNIX);

scenario("nor does it bring back the last compiler after remove", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  leaveOldTree(world, "0.1.0");
  await world.ok("remove 0.1.0");
  assert.deepEqual(await world.installed(), []);
}, UNIX);

for (const line of ["install 0.1.0", "update", "use nightly"]) {
  scenario(`${line} keeps an active compiler that has lost its receipt`, async (world) => {
    world.publish();
    await world.ok(`install ${NEW} ${MID}`);
    fs.rmSync(receiptOf(treeOf(world, "db56022")));
    await world.ok(line);
    assert.equal(await world.rocVersion(), NEW);
  }, UNIX);
}

scenario("a compiler with no receipt can be removed", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  await world.ok(["link", "mine", world.write("roc", "#!/bin/sh\n", 0o755), "--copy"]);
  for (const name of ["0.1.0", "mine"]) fs.rmSync(receiptOf(treeOf(world, name)));
  await world.ok("remove mine 0.1.0");
  assert.deepEqual(fs.readdirSync(world.inCache("compiler/.files")), []);
  await world.ok("cache verify");
}, UNIX);

scenario("which and current say that the compiler does not run", async (world) => {
  world.publish();
  await world.ok("install 0.1.0");
  fs.rmSync(path.join(treeOf(world, "0.1.0"), "roc"));
  for (const line of ["which", "current"]) assert.match((await world.ok(line)).stderr, /0\.1\.0 does not run/);
}, UNIX);
