import assert from "node:assert/strict";
import { versionLines } from "../../src/headers/version_file.ts";
import { notQuadratic, property, settingsText } from "../support/properties.ts";

property("a pin file takes any text, and its positions are right", [settingsText], (text) => {
  for (const line of versionLines(text)) assert.equal(text.slice(line.start, line.start + line.text.length), line.text);
});

notQuadratic("the pin file reader", (text) => {
  assert.ok(versionLines(`x${text}x`).length > 0);
});
