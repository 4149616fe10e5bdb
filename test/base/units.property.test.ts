import assert from "node:assert/strict";
import { parseSize, parseSpan } from "../../src/base/units.ts";
import { property, settingsText } from "../support/properties.ts";

property("spans and sizes take any text", [settingsText], (text) => {
  for (const amount of [parseSpan(text), parseSize(text)]) {
    assert.ok(amount === undefined || (amount >= 0 && amount < Infinity));
  }
});
