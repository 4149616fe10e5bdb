import assert from "node:assert/strict";
import fc from "fast-check";
import { searchRange } from "../../../src/core/trials/bisect_search.ts";
import { property } from "../../support/properties.ts";

property("bisection brackets the regression, in log steps when nothing is skipped", [
  fc.integer({ min: 1, max: 289 }),
  fc.uniqueArray(fc.nat(289), { maxLength: 30 }),
  fc.uniqueArray(fc.integer({ min: -4, max: 4 }), { maxLength: 2 }),
], async (firstBad, anywhere, offsets, reach) => {
  // Only a skip beside the regression leaves it in doubt.
  const skips = [...new Set([...anywhere, ...offsets.slice(0, anywhere.length).map((offset) => firstBad + offset)])];
  let steps = 0;
  const untested = Array.from({ length: 288 }, (_, n) => n + 1);
  const found = await searchRange({ lastGood: 0, untested, firstBad: 289 }, (n) => {
    steps++;
    return Promise.resolve(skips.includes(n) ? "skip" : n < firstBad ? "good" : "bad");
  });
  assert.ok(found.lastGood < firstBad && firstBad <= found.firstBad && steps <= 9 + skips.length);
  assert.deepEqual(found.untested, skips.filter((n) => found.lastGood < n && n < found.firstBad).sort((a, b) => a - b));
  assert.equal(found.firstBad - found.lastGood - 1, found.untested.length);
  reach("nothing skipped", skips.length === 0);
  reach("a skip beside the regression", found.untested.length > 0);
}, { reaches: ["nothing skipped", "a skip beside the regression"] });
