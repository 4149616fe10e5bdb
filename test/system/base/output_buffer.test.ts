import assert from "node:assert/strict";
import { test } from "node:test";
import { createOutputBuffer } from "../../../src/system/base/output_buffer.ts";

function filled(text: string, { capacity = 64, chunkSize = 7 } = {}) {
  const buffer = createOutputBuffer(capacity);
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += chunkSize) buffer.add(bytes.subarray(at, at + chunkSize));
  return buffer;
}

test("output that fits is kept unchanged, even when a character is split between chunks", () => {
  const text = `${"─".repeat(21)}\n`;
  assert.equal(filled(text).text(), text);
});

test("long output keeps its first and last lines, whatever the size of the chunks", () => {
  const text = Array.from({ length: 100 }, (_, index) => `line ${String(index).padStart(2, "0")}\n`).join("");
  for (const chunkSize of [1, 7, 64, 129, 800]) {
    const buffer = filled(text, { chunkSize });
    assert.equal(
      buffer.text(),
      "line 00\nline 01\nline 02\nline 03\n(744 B of output is left out here)\nline 97\nline 98\nline 99\n",
    );
    assert.equal(buffer.text(20), "line 00\n(784 B of output is left out here)\nline 99\n");
  }
});

test("one endless line keeps its start and its end", () => {
  assert.equal(
    filled(`a${"-".repeat(998)}z`, { capacity: 8 }).text(),
    "a---\n(992 B of output is left out here)\n---z",
  );
});
