import assert from "node:assert/strict";
import fc from "fast-check";
import { searchForFit } from "../../../src/features/pin/fit_search.ts";
import { property } from "../../support/properties.ts";

const NIGHTLIES = [...Array(280).keys()];
const ALPHAS = [-2, -1];

/** Each root works with the compilers from one index to another. */
async function search(guess: number, ranges: number[][], installed = new Set()) {
  const before = installed.size;
  const fit = await searchForFit({
    generations: [{ compilers: NIGHTLIES, start: guess }, { compilers: ALPHAS, start: 1 }],
    isGenerationKnown: true,
    total: ranges.length,
    dayOf: (compiler) => compiler,
    isInstalled: (compiler) => installed.has(compiler),
    judge(compiler) {
      installed.add(compiler);
      return Promise.resolve(ranges.flatMap(([from, to], root) => from <= compiler && compiler <= to ? `${root}` : []));
    },
  });
  assert.ok(installed.size - before <= 20);
  return fit;
}

const index = fc.nat(NIGHTLIES.length - 1);
const clamp = (at) => Math.min(Math.max(at, 0), NIGHTLIES.length - 1);

property(
  "a stretch of three weeks, or one that reaches an end, within three months of the guess is found, and its newest taken",
  [index, fc.integer({ min: -75, max: 75 }), fc.constantFrom(20, 21, 300)],
  async (guess, offset, width, reach) => {
    const near = clamp(guess + offset);
    const range = offset < 0 ? [near - width, near] : [near, near + width];
    assert.deepEqual(await search(guess, [range]), { best: clamp(range[1]), passed: ["0"], isCutShort: false });
    reach("older", range[1] < guess - 30);
    reach("newer", range[0] > guess + 30);
  },
  { reaches: ["older", "newer"] },
);

property("any other stretch is found by running it again, and no answer is wrongly called final", [
  index,
  fc.integer({ min: -2, max: 279 }),
  fc.nat(30),
], async (guess, from, width, reach) => {
  const range = [from, from < 0 ? -1 : clamp(from + width)];
  const installed = new Set();
  let fit = await search(guess, [range], installed);
  reach("a second run", fit.isCutShort);
  for (let runs = 1; fit.isCutShort; runs++) {
    assert.ok(runs < 20);
    fit = await search(guess, [range], installed);
  }
  assert.equal(fit.best, range[1]);
}, { reaches: ["a second run"] });

property(
  "where one root never works, the newest that passes the others is taken",
  [index, fc.nat(20), fc.nat(10)],
  async (guess, ahead, overlap) => {
    const last = clamp(guess + ahead);
    const { best, passed } = await search(guess, [[0, last], [last - overlap, 999], [999, 999]]);
    assert.deepEqual([best, passed], [last, ["0", "1"]]);
  },
);
