import assert from "node:assert/strict";
import fc from "fast-check";
import { versionLines } from "../../../src/core/headers/version_file.ts";
import { notQuadratic, phrase, property, settingsText, soundOrSpoiled } from "../../support/properties.ts";

const pinLine = phrase(
  ["", " ", "# é\n"],
  ["", "Roc compiler version "],
  ["0.1.0", '"nightly"', "'24f0b47'"],
  ["", " # why"],
  ["\n", "\r\n", "\r"],
);
const pinFile = soundOrSpoiled(fc.oneof(pinLine, phrase(pinLine, pinLine)), settingsText);

property("a pin file takes any text, and its positions are right", [pinFile], (text, reach) => {
  for (const line of versionLines(text)) assert.equal(text.slice(line.start, line.start + line.text.length), line.text);
  reach("a second line", versionLines(text).length > 1);
  reach("a quoted version", versionLines(text).some(({ start }) => /["']/.test(text.charAt(start - 1))));
  reach("what roc version printed", versionLines(text).some(({ start }) => /version\s+$/i.test(text.slice(0, start))));
}, { reaches: ["a second line", "a quoted version", "what roc version printed"] });

notQuadratic(import.meta, "the pin file reader", (text) => {
  assert.ok(versionLines(`x${text}x`).length > 0);
});
