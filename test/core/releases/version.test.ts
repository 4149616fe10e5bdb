import assert from "node:assert/strict";
import { test } from "node:test";
import { identifyTag, newestFirst, rank } from "../../../src/core/releases/identity.ts";
import { parseVersion, tryParseVersion } from "../../../src/core/releases/version.ts";
import { dayOf, NIGHTLY_TAGS } from "../../support/server.ts";

const identities = (...tags) => tags.map((tag, index) => identifyTag(tag, `2026-01-01T00:00:${10 + index}Z`, false));

test("all 290 real nightly tags parse, and sort by date", () => {
  assert.equal(NIGHTLY_TAGS.length, 290);
  const sorted = newestFirst(NIGHTLY_TAGS.map((tag) => identifyTag(tag, "", false)));
  assert.deepEqual(sorted.map(({ date }) => date), NIGHTLY_TAGS.map(dayOf).sort().reverse());
  assert.equal(sorted[0].version, "nightly-2026-08-22-db56022");
  for (const { name, version, date } of sorted) assert.deepEqual([name, date], [version.slice(-7), dayOf(version)]);
});

test("every way of naming a compiler finds it", () => {
  const published = identities(
    ...[
      "0.0.0-alpha1",
      "0.0.0-alpha2-rolling",
      "alpha4-rolling",
      "0.1.0_RC1",
      "0.1.0",
      "0.1.10",
      "0.2.0",
      "0.1.9",
      "0.3.0_RC1",
    ],
    ...["nightly-2026-August-05-1111111", "nightly-2026-August-05-24f0b47", "nightly-2026-10-21-5349569"],
  );
  const expected = {
    "5349569": ["nightly", "NIGHTLY", "5349569", "2026-10-21"],
    "0.2.0": ["stable", " Stable "],
    "0.1.0": ["0.1.0", "v0.1.0", "V0.1.0"],
    "0.1.10": ["0.1", "v0.1"],
    "0.1.0-RC1": ["0.1.0-RC1", "0.1.0_RC1", "0.1.0-rc1"],
    "alpha4": ["alpha4", "alpha4-rolling", "ALPHA4"],
    "alpha2": ["alpha2", "0.0.0-alpha2-rolling"],
    "alpha1": ["alpha1", "alpha1-rolling", "0.0.0-alpha1"],
    "24f0b47": [
      "nightly-2026-08-05-24f0b47",
      "nightly-2026-august-05-24F0B47",
      "2026-08-05",
      "nightly-2026-08-05",
      "24f0b47",
      "24f0b47".padEnd(40, "a"),
      "release-fast-24f0b47a",
    ],
  };
  for (const [name, spellings] of Object.entries(expected)) {
    for (const text of spellings) assert.equal(rank(parseVersion(text), published)[0]?.name, name, text);
  }
  assert.deepEqual(rank(parseVersion("0.3"), published), []);
});

test("names that could be paths, or half a version, are refused", () => {
  const bad = [
    "",
    ".",
    "..",
    "../x",
    "a/b",
    "a\\b",
    "-x",
    "roc",
    "ROC",
    "0.1.0/..",
    "1",
    "0.1.0.0",
    "2026-02-30",
    "con",
    "x.",
  ];
  for (const text of bad) assert.equal(tryParseVersion(text), undefined, text);
});

test("`latest` is refused as ambiguous", () => {
  assert.throws(
    () => parseVersion("Latest"),
    (error) => /ambiguous/.test(error.message) && /stable.*nightly/.test(error.hints[0]),
  );
});
