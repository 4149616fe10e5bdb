import assert from "node:assert/strict";
import fc from "fast-check";
import { parseSize, parseSpan } from "../../../src/system/base/units.ts";
import { phrase, property, settingsText, soundOrSpoiled } from "../../support/properties.ts";

const SECONDS = { s: 1, min: 60, h: 3600, hours: 3600, d: 86_400, Days: 86_400, weeks: 604_800, mo: 2_629_746 };
const BYTES = { "": 1, B: 1, kb: 1e3, KiB: 2 ** 10, MB: 1e6, MiB: 2 ** 20, G: 1e9, gib: 2 ** 30, TB: 1e12 };
const UNITS = [...Object.keys(SECONDS), ...Object.keys(BYTES)];

const digits = fc.oneof(fc.nat(999), fc.constantFrom("9".repeat(16), "9".repeat(400)));
const quantity = phrase(["", "", "", "", " ", "-"], digits, ["", "", ".5"], ["", " "], UNITS);

property("spans and sizes take any text", [soundOrSpoiled(quantity, settingsText)], (text, reach) => {
  const [span, size] = [parseSpan(text), parseSize(text)];
  for (const amount of [span, size]) assert.ok(amount === undefined || (amount >= 0 && amount < Infinity));
  reach("a span", span !== undefined);
  reach("a size with a unit", size !== undefined, /[a-z]/i.test(text));
  reach("neither", span === undefined, size === undefined);
}, { reaches: ["a span", "a size with a unit", "neither"] });

property("a quantity is its number times its unit, and is a span or a size but never both", [
  fc.nat(4000).map((quarters) => quarters / 4),
  fc.constantFrom("", " "),
  fc.constantFrom(...UNITS),
], (amount, space, unit, reach) => {
  const text = `${amount}${space}${unit}`;
  const isSpan = unit in SECONDS;
  const expected = isSpan ? [amount * SECONDS[unit], undefined] : [undefined, Math.round(amount * BYTES[unit])];
  assert.deepEqual([parseSpan(text), parseSize(text)], expected);
  reach(isSpan ? "a span" : "a size");
}, { reaches: ["a span", "a size"] });
