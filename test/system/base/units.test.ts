import assert from "node:assert/strict";
import { test } from "node:test";
import { parseSize, parseSpan } from "../../../src/system/base/units.ts";
import { DAY } from "../../support/caches.ts";

test("spans read as people write them", () => {
  const spans = {
    "30 days": 30 * DAY,
    "2weeks": 14 * DAY,
    "12h": 43_200,
    "90D": 90 * DAY,
    "0s": 0,
    "1 Month": 2_629_746,
  };
  for (const [text, seconds] of Object.entries(spans)) assert.equal(parseSpan(text), seconds, text);
  for (const text of ["", "30", "3m", "-1d", "1,5 days", "soon"]) assert.equal(parseSpan(text), undefined, text);
});

test("sizes read as people write them", () => {
  const sizes = { "500MB": 5e8, "1.25 GiB": 1.25 * 2 ** 30, "2g": 2e9, "123": 123, "1kib": 1024, "7 B": 7 };
  for (const [text, bytes] of Object.entries(sizes)) assert.equal(parseSize(text), bytes, text);
  for (const text of ["", "MB", "-5", "1,000", "5 i", "1e9"]) assert.equal(parseSize(text), undefined, text);
});
