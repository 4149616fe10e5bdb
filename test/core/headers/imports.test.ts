import assert from "node:assert/strict";
import { test } from "node:test";
import { parseImports } from "../../../src/core/headers/imports.ts";

const current = (text: string) => parseImports(text, "current").modules;
const old = (text: string) => parseImports(text, "old").modules;

test("the current compiler's imports name a path, and a dot selects a nested type", () => {
  const text = `import A exposing [
      b, # import No
    ]
    import ./Internal/B as Bee
    import ../C.Nested
    import /lower/D
    import json.Parser
    import # a comment
      E /
      F
    import pf
      .Stdout`;
  assert.deepEqual(current(text), ["A", "./Internal/B", "../C", "/lower/D", "E/F"]);
});

test("the old compiler reads a dot as a folder, and has built-in modules", () => {
  const text = "module [f]\nimport A.B exposing [c]\nimport pf.Stdout\nimport Decode\nf =\n    import C { x } as D\n";
  assert.deepEqual(old(text), ["/A/B", "/C"]);
});

test("a header loads modules without an import", () => {
  assert.deepEqual(current("package [A, B.Nested, C, D] {}\nimport Src/C\nimport Src/E as D"), [
    "A",
    "B",
    "Src/C",
    "Src/E",
  ]);
  const platform = 'platform "" requires { [Model : m] for main : m } exposes [A] packages {}';
  assert.deepEqual(current(`${platform} hosted { "a": Host.Inner.a!, "b": local }`), ["Host"]);
  assert.deepEqual(current("app [Model, main] {}"), []);
  assert.deepEqual(old(`${platform} imports [B.C.{ d, E }, pf.F]`), ["/A", "/B/C"]);
  assert.deepEqual(old('package "name" exposes [A.B] packages {}'), ["/A/B"]);
  assert.deepEqual(old("module [A]\nx = imports [B]"), []);
});

test("embedded files are found in statements and in the oldest headers", () => {
  assert.deepEqual(parseImports('import\n  "../a #1.txt" as a : List(U8)', "current").embedded, ["../a #1.txt"]);
  assert.deepEqual(parseImports('app "x" imports ["a.txt" as a : Str] provides []', "old").embedded, ["a.txt"]);
});

test("comments and strings hide imports, and nothing else does", () => {
  const inBoth = [
    "# import No",
    'x = "import No \\" import No"',
    'x = "${f({ a: "import No" }, "}")} import No"',
    "x = record.import No",
    'x = "unclosed import No',
  ];
  for (const line of [...inBoth, "x = \\\\import No", 'x = """import No']) {
    assert.deepEqual(current(`${line}\nimport Yes`), ["Yes"], line);
  }
  for (const line of [...inBoth, 'x = """\nimport No "\n"""', 'x = "$(f "import No") \\(g "import No")"']) {
    assert.deepEqual(old(`${line}\nimport Yes`), ["/Yes"], line);
  }
  assert.deepEqual(current(`x = ['"', '#', '\\''] import Yes`), ["Yes"]);
});

test("parsing takes linear time", () => {
  const started = performance.now();
  for (const piece of ["\n", "import ", '"${', "[", "'", "a/ ", "A, ", "imports [", "\\"]) {
    parseImports(`package [${piece.repeat(100_000 / piece.length)}`, "old");
  }
  assert.ok(performance.now() - started < 5000);
});
