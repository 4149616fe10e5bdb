/** Seeded property tests. `deno task fuzz` runs every file whose name ends in `.property.test.ts` for far longer. */
import path from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { RocupError } from "../../src/base/errors.ts";
import { SEED } from "./random.ts";

const numRuns = Number(process.env.ROCUP_TEST_RUNS ?? 400);

export function property(name: string, arbitraries, holds) {
  // fast-check would take a returned `false` for a failure.
  async function check(...values) {
    await holds(...values);
  }
  test(name, { timeout: 3_600_000 }, () => fc.assert(fc.asyncProperty(...arbitraries, check), { numRuns, seed: SEED }));
}

/** Text made mostly of the pieces that matter to a parser. */
export const soup = (...pieces) =>
  fc.array(
    fc.oneof({ arbitrary: fc.constantFrom(...pieces), weight: 9 }, fc.string({ unit: "binary", maxLength: 3 })),
    { maxLength: 25, size: "max" },
  )
    .map((parts) => parts.join(""));

/** The result, or undefined for a refusal. Any other error is a crash. */
export function unlessRefused(parse) {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof RocupError)) throw error;
  }
}

export const staysBelow = (...segments) =>
  path.posix.join("/root", ...segments).split("/").length === segments.join("/").split("/").length + 2;

export const settingsText = soup(
  "[",
  "]",
  "net",
  ".",
  "=",
  '"',
  "'",
  "{",
  "}",
  "\n",
  "#",
  "1",
  " ",
  "TRUE",
  "d",
  "kb",
  "__proto__",
  "toString",
);

/**
 * Tries a parser on a megabyte of one repeated piece. Nothing is timed: a quadratic parser would take hours here, and
 * trip the test's own limit.
 */
export function notQuadratic(parser: string, holds: (text: string) => void) {
  test(`${parser} is not slow on a megabyte of one repeated piece`, { timeout: 600_000 }, () => {
    for (const piece of [" ", "[", '"', "\\", "#\n", "é ", "a", "=", "a: ", "/", "://"]) {
      holds(piece.repeat(2 ** 20 / piece.length));
    }
  });
}
