import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { localInputs } from "../../src/core/workspace/imports.ts";
import { createSourceReader } from "../../src/core/workspace/source_reader.ts";
import { scenario } from "../support/world.ts";
import { roc, rocPasses, VERSION } from "./real_compiler.ts";

const typeModule = (name: string, before = "") =>
  `${before}\n${name} := [].{\n\tNested := [One]\n\tvalue : U8\n\tvalue = 1\n}\nexpect ${name}.value == 1\n`;

const DECOYS = `# import Unused
quote = '"'
text = "import Unused \${Str.concat("import Unused", "}")} import Unused"
lines =
\t\\\\import Unused
\t\\\\import "unused.txt" as unused : Str
`;

const FILES = {
  "main.roc": "package [Exposed, Widget] {}\n\nimport Src/Widget as Widget\n",
  "Exposed.roc": typeModule("Exposed", `import Url.Nested as Inner\n${DECOYS}`),
  "Url.roc": typeModule("Url"),
  "Src/Widget.roc": typeModule("Widget", "import # a comment\n\tHelper\nimport ../Shared/Codec\nimport /Public/Api"),
  "Src/Helper.roc": typeModule("Helper", 'import "data.txt" as data : Str\nexpect data == "data"'),
  "Src/data.txt": "data",
  "Shared/Codec.roc": typeModule("Codec"),
  "Public/Api.roc": typeModule("Api"),
  // The compiler loads none of these.
  "Unused.roc": typeModule("Unused"),
  "Widget.roc": typeModule("Widget"),
  "Helper.roc": typeModule("Helper"),
  "Url/Nested.roc": typeModule("Nested"),
  "data.txt": "other",
};

scenario("a copy of only the listed inputs checks, and runs the same tests", async (world) => {
  for (const [name, text] of Object.entries(FILES)) world.write(name, text);
  const root = path.join(world.project, "main.roc");
  const { modules, embedded, isComplete } = localInputs(createSourceReader(), { file: root });
  const copy = path.join(world.base, "copy");
  for (const file of [root, ...modules, ...embedded]) {
    world.write(path.join(copy, path.relative(world.project, file)), fs.readFileSync(file));
  }
  await rocPasses(world, ["check", "main.roc"], { cwd: copy });
  // Each module has one test, and Helper has a second, so the count also shows that no module is listed needlessly.
  for (const cwd of [world.project, copy]) {
    const { status, all } = await roc(world, ["test", "main.roc"], { cwd });
    assert.equal(status, 0, all);
    assert.match(all, new RegExp(`All \\(${modules.length + 1}\\) tests passed`));
  }
  assert.deepEqual([isComplete, embedded.length], [true, 1]);
}, { needs: VERSION ? [] : ["ROCUP_TEST_ROC"], once: true });
