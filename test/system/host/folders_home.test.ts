/** A `~` that no shell has expanded. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { findFolders } from "../../../src/system/host/folders.ts";
import { scenario } from "../../support/world.ts";

const HOME = path.resolve("/home/ada");
const foldersWith = (env) => findFolders({ env: { HOME, ...env }, cwd: path.resolve("/project"), os: "linux" });

const VARIABLES = [
  "ROCUP_CACHE_DIR",
  "ROCUP_BIN_DIR",
  "ROC_CACHE_DIR",
  "XDG_CACHE_HOME",
  "XDG_CONFIG_HOME",
  "XDG_BIN_HOME",
];

test("~ stands for the home folder in every folder's variable", () => {
  for (const name of VARIABLES) {
    for (const [written, meant] of [["~", HOME], ["~/rc", `${HOME}/rc`], ["~ada/rc", `${HOME}/rc`]]) {
      assert.deepEqual(foldersWith({ [name]: written }), foldersWith({ [name]: meant }), `${name}=${written}`);
    }
  }
});

test("a ~ anywhere but at the start is part of a name", () => {
  assert.equal(foldersWith({ ROCUP_CACHE_DIR: "./~/rc" }).cache, path.resolve("/project/~/rc"));
});

scenario("a cache in ~/rc makes no folder named ~", async (world) => {
  world.publish();
  await world.ok("install nightly", { env: { ROCUP_CACHE_DIR: "~/rc" } });
  assert.deepEqual([fs.readdirSync(world.project), fs.existsSync(path.join(world.home, "rc/compiler"))], [[], true]);
});

scenario("another user's ~ is refused, and not taken for a folder's name", async (world) => {
  await world.fails("list", /cannot expand `~somebody`/, { env: { ROCUP_CACHE_DIR: "~somebody/rc" } });
});
