/** Auto mode's script cannot read a file's size, so a later time is its only sign that a compiler has changed. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { turnAutoOn } from "../../support/auto_mode.ts";
import { age } from "../../support/caches.ts";
import { treeOf } from "../../support/trees.ts";
import { scenario } from "../../support/world.ts";

const CHANGES = [
  ["executable", "roc", "#!/bin/sh\necho Roc compiler version changed\n"],
  ["library", "lib/version", "changed\n"],
];

for (const [part, name, contents] of CHANGES) {
  scenario(`in auto mode, a compiler whose ${part} has changed since the last launch is repaired`, async (world) => {
    world.publish();
    await world.ok("install 0.1.0");
    const starts = await turnAutoOn(world);
    world.app({ roc: "0.1.0" });
    await world.rocVersion();
    // Some shells compare times in whole seconds.
    const tree = treeOf(world, "0.1.0");
    age(tree, 2);
    age(world.inCache(".rocup/launches"), 1);
    assert.deepEqual([await world.rocVersion(), starts()], ["0.1.0", 1]);

    fs.writeFileSync(path.join(tree, name), contents);
    assert.deepEqual([await world.rocVersion(), starts()], ["0.1.0", 1]);
  }, { needs: ["sh"] });
}
