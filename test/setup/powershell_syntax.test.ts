import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { Language, Parser } from "web-tree-sitter";
import { COMPLETION_SCRIPTS } from "../../src/cli/completion_scripts.ts";
import { ROOT } from "../support/world.ts";

test("install.ps1 and the PowerShell completions parse, and the installer never exits", async () => {
  await Parser.init();
  const grammar = fs.readFileSync(path.join(ROOT, "node_modules/tree-sitter-powershell/tree-sitter-powershell.wasm"));
  const parser = new Parser().setLanguage(await Language.load(grammar));
  const installer = fs.readFileSync(path.join(ROOT, "install.ps1"), "utf8");
  for (const script of [installer, `${COMPLETION_SCRIPTS.powershell}\n`]) {
    const { rootNode } = parser.parse(script);
    assert.equal(rootNode.hasError, false, rootNode.descendantsOfType("ERROR").map((node) => node.text).join("\n"));
  }
  assert.ok(parser.parse(installer.slice(0, -10)).rootNode.hasError);
  assert.doesNotMatch(installer.replace(/#.*/g, ""), /\bexit\b/);
  // Windows PowerShell reads a file with no byte-order mark in the system's code page.
  assert.match(installer, /^[\n -~]*$/);
});
