import assert from "node:assert/strict";
import path from "node:path";
import { scenario } from "../../support/world.ts";

const LINUX = { needs: ["linux"] };
const finding = async (world) =>
  JSON.parse((await world.run("doctor --json --offline")).stdout).find(({ check }) => check === "editor");
const inHome = (world, name, text = "") => world.write(path.join(world.home, name), text);
const addExtension = (world, editor = ".vscode") =>
  inHome(world, `${editor}/extensions/roclang.roc-0.1.0/package.json`);

scenario("doctor gives the line that the Roc extension lacks, and where it goes", async (world) => {
  addExtension(world);
  const { ok, hints } = await finding(world);
  const file = path.join(world.home, ".config/Code/User/settings.json");
  assert.deepEqual([ok, hints], [false, [`add "roc.path": "~/.local/bin/roc" to ${file}`]]);
}, LINUX);

scenario("a roc.path counts unless it is empty or in a comment", async (world) => {
  addExtension(world);
  const texts = {
    '{ "a": "https://x", "roc.path": "roc", }': true,
    '{ "roc.path": " " }': false,
    '{\n// "roc.path": "roc"\n}': false,
    '{ /* \n"roc.path": "roc" */ }': false,
  };
  for (const [text, ok] of Object.entries(texts)) {
    inHome(world, ".config/Code/User/settings.json", text);
    assert.equal((await finding(world)).ok, ok, text);
  }
}, LINUX);

scenario("a workspace's roc.path counts", async (world) => {
  addExtension(world, ".vscode-server");
  assert.equal((await finding(world)).ok, false);
  world.write(".vscode/settings.json", '{ "roc.path": "roc" }');
  assert.equal((await finding(world)).ok, true);
});

scenario("another extension, or one that was uninstalled, is no fault", async (world) => {
  addExtension(world);
  inHome(world, ".vscode/extensions/.obsolete", '{"roclang.roc-0.1.0":true}');
  inHome(world, ".vscode/extensions/roclang.rocket-1.0.0/package.json");
  assert.equal((await finding(world)).ok, true);
});
