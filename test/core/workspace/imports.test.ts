import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { localInputs } from "../../../src/core/workspace/imports.ts";
import { createSourceReader } from "../../../src/core/workspace/source_reader.ts";
import { scenario } from "../../support/world.ts";

/** Writes the files, and returns the inputs of the first with paths relative to the project. */
function inputsOf(world, files: Record<string, string | Uint8Array>, generation?) {
  const [root] = Object.entries(files).map(([name, contents]) => world.write(name, contents));
  const { modules, embedded, isComplete } = localInputs(createSourceReader(), { file: root }, generation);
  const relative = (list: string[]) => list.map((file) => path.relative(world.project, file));
  return { modules: relative(modules), embedded: relative(embedded), isComplete };
}

scenario("imports are followed through folders, cycles and encodings", (world) => {
  const files = {
    "pkg/main.roc": 'package [A] { util: "../util/main.roc" }\nimport util.U',
    "pkg/A.roc": Buffer.from("\ufeffimport Sub/B\r\n", "utf16le"),
    "pkg/Sub/B.roc": '\ufeffimport C\nimport ../A\nimport "../../data.txt" as data : Str',
    "pkg/Sub/C.roc": "import /D",
    "pkg/C.roc": "",
    "pkg/D.roc": "",
    "data.txt": "import No",
  };
  assert.deepEqual(inputsOf(world, files), {
    modules: ["pkg/A.roc", "pkg/D.roc", "pkg/Sub/B.roc", "pkg/Sub/C.roc"],
    embedded: ["data.txt"],
    isComplete: true,
  });
});

scenario("the generation decides what A.B means, and is inferred if it is not given", (world) => {
  const files = { "main.roc": "app [main] {}\nimport A.B", "A/B.roc": "module []" };
  assert.deepEqual(inputsOf(world, files).modules, ["A/B.roc"]);
  assert.equal(inputsOf(world, files, "current").isComplete, false);
  assert.deepEqual(inputsOf(world, { ...files, "A.roc": "A := []" }).modules, ["A.roc"]);
  assert.deepEqual(inputsOf(world, files, "old").modules, ["A/B.roc"]);
  assert.deepEqual(inputsOf(world, { ...files, "A.roc": "module []" }).modules, ["A/B.roc"]);
});

scenario("the list is incomplete if the compiler could not load a file", (world) => {
  const outside = world.write("Outside.roc", "");
  world.write("pkg/Looping.roc", "import Loop/Looping");
  world.write("pkg/Inside.roc", "");
  fs.symlinkSync(outside, path.join(world.project, "pkg/Link.roc"));
  fs.symlinkSync(".", path.join(world.project, "pkg/Loop"));
  fs.symlinkSync("pkg/Inside.roc", path.join(world.project, "Back.roc"));
  const listed = {
    "Missing": [],
    "../Outside": [],
    "Link": [],
    "../Back": [],
    "Looping": ["pkg/Loop/Looping.roc", "pkg/Looping.roc"],
    '"missing.txt" as text : Str': [],
    '"/Inside.roc" as text : Str': [],
  };
  for (const [target, modules] of Object.entries(listed)) {
    const inputs = inputsOf(world, { "pkg/main.roc": `import ${target}` }, "current");
    assert.deepEqual(inputs, { modules, embedded: [], isComplete: false }, target);
  }
  assert.equal(localInputs(createSourceReader(), { file: path.join(world.project, "none.roc") }).isComplete, false);
});
