import assert from "node:assert/strict";
import { test } from "node:test";
import { commandExcerpt, countTests, failureExcerpt, splitSections } from "../../../src/core/trials/compiler_output.ts";

const numbered = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, at) => `${from + at}`);

test("the number of tests is read from the summary of either generation", () => {
  const summaries = {
    "All (3) tests passed in 1.2 ms. (cached)\n": 3,
    "Ran 12 tests in 1.2 ms.:\n    11 passed\n    1 failed\n": 12,
    "a test printed: All (9) tests passed\nunfinished lineRan 1 tests in 3 ms. (cached):\n": 1,
    "\n1 failed and 4 passed in 80 ms.\n": 5,
    "A.roc:\n    0 failed and 2 passed in 1 ms.\nB.roc:\n    0 failed and 1 passed in 1 ms.\n": 3,
    "No expectations were found.\n": 0,
    "Segmentation fault\n": null,
  };
  for (const [output, tests] of Object.entries(summaries)) assert.equal(countTests(output), tests, output);
});

test("a summary is not part of the error above it", () => {
  const output = "note\n── ✗ fail ── A.roc:1:1\nwhy\nRan 1 tests in 1 ms.:\n    1 failed\n";
  assert.deepEqual(splitSections(output), [
    { kind: "other", text: "note\n" },
    { kind: "error", text: "── ✗ fail ── A.roc:1:1\nwhy\n" },
    { kind: "other", text: "Ran 1 tests in 1 ms.:\n    1 failed\n" },
  ]);
});

test("the excerpt of a failure is its first error, past any warnings", () => {
  const current = ["── ● unused variable ── A.roc:1:1", "── ✗ type mismatch ── A.roc:2:1", "── ✗ fail ── A.roc:3:1"];
  const old = ["── UNUSED IMPORT in A.roc ──", "── TYPE MISMATCH in A.roc ──", "── UNRECOGNIZED NAME in A.roc ──"];
  for (const headings of [current, old]) {
    const output = headings.map((heading, at) => `${heading}\n\nbody ${at}\n\n`).join("");
    assert.deepEqual(failureExcerpt(output), [headings[1], "body 1"]);
  }
});

test("without a heading, the excerpt starts at the first error line and includes the end", () => {
  const output = [...numbered(1, 20), "error: the cause", ...numbered(21, 60)].join("\n");
  assert.deepEqual(failureExcerpt(output), ["error: the cause", ...numbered(21, 27), "…", ...numbered(58, 60)]);
  assert.deepEqual(failureExcerpt(numbered(1, 60).join("\n")), [...numbered(1, 8), "…", ...numbered(58, 60)]);
});

test("the excerpt of the user's command has its end, and the compiler's first error if that came earlier", () => {
  const output = ["── ✗ first", "cause", "── ✗ second", ...numbered(1, 30)].join("\n");
  assert.deepEqual(commandExcerpt(output), ["── ✗ first", "cause", "…", ...numbered(28, 30)]);
  assert.deepEqual(commandExcerpt("── ✗ only\ncause\nfailed\n"), ["── ✗ only", "cause", "failed"]);
});
