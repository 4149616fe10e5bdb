/** Seeded property tests. `deno task fuzz` runs every file whose name ends in `.property.test.ts` for far longer. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { BUN, DENO, ROOT } from "../../scripts/tools.ts";
import { RocupError } from "../../src/system/base/errors.ts";
import { startProgram } from "./programs.ts";
import { SEED } from "./random.ts";

const numRuns = Number(process.env.ROCUP_TEST_RUNS ?? 400);

/** A case that comes up less often than this is tried by luck, and hardly in more than one form. */
const LEAST_SHARE = 0.01;

/**
 * Random text is nearly always refused, and a property holds of refusals whatever the code does with the rest. So a
 * property names the cases that it `reaches`, and `holds` gets one more argument, with which it says that it is at one.
 */
export async function checkProperty(arbitraries, holds, { reaches = [] } = {}) {
  const counts = Object.fromEntries(reaches.map((name) => [name, 0]));
  // fast-check would take a returned `false` for a failure.
  async function check(...values) {
    const reached = new Set<string>();
    await holds(...values, function reach(name: string, ...conditions: unknown[]) {
      assert.ok(reaches.includes(name), `the property does not name the case "${name}"`);
      if (conditions.every(Boolean)) reached.add(name);
    });
    for (const name of reached) counts[name]++;
  }
  await fc.assert(fc.asyncProperty(...arbitraries, check), { numRuns, seed: SEED });
  const rare = reaches.filter((name) => counts[name] < numRuns * LEAST_SHARE);
  assert.ok(rare.length === 0, `too few of ${numRuns} runs reached ${rare.join(", or ")}: ${JSON.stringify(counts)}`);
}

export function property(name: string, arbitraries, holds, options?: { reaches: string[] }) {
  test(name, { timeout: 3_600_000 }, () => checkProperty(arbitraries, holds, options));
}

/** Text made mostly of the pieces that matter to a parser. */
export const soup = (...pieces) =>
  fc.array(
    fc.oneof({ arbitrary: fc.constantFrom(...pieces), weight: 9 }, fc.string({ unit: "binary", maxLength: 3 })),
    { maxLength: 25, size: "max" },
  )
    .map((parts) => parts.join(""));

/** Text made of one choice from each list or arbitrary, in order. */
export const phrase = (...parts) =>
  fc.tuple(...parts.map((part) => Array.isArray(part) ? fc.constantFrom(...part) : part))
    .map((chosen) => chosen.join(""));

/** Sound text, sound text with a stretch of it replaced by junk, or only junk. */
export const soundOrSpoiled = (sound, junk) =>
  fc.oneof(
    { arbitrary: sound, weight: 2 },
    fc.tuple(sound, junk, fc.nat(), fc.nat(3), fc.nat(3)).map(([text, other, place, removed, added]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + other.slice(0, added) + text.slice(at + removed);
    }),
    junk,
  );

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

const PIECES = [" ", "[", '"', "\\", "#\n", "é ", "a", "=", "a: ", "/", "://"];
/** A piece takes a sound parser a few seconds at most on a busy machine, and a quadratic one many minutes. */
const SECONDS_FOR_A_PIECE = 120;

/**
 * Tries a parser on a megabyte of each of several repeated pieces. No timeout stops synchronous code, and on Bun not even
 * node:vm's stops a regular expression. So this one test of the caller's file runs again in a process that can be killed.
 */
export function notQuadratic(caller: ImportMeta, parser: string, holds: (text: string) => void) {
  const name = `${parser} is not slow on a megabyte of one repeated piece`;
  test(name, { timeout: 3_600_000 }, async () => {
    if (!process.env.ROCUP_TEST_KILLABLE) return await runKillably(caller.filename, name);
    for (const piece of PIECES) {
      holds(piece.repeat(2 ** 20 / piece.length));
      fs.writeSync(1, "piece done\n");
    }
  });
}

async function runKillably(file: string, name: string) {
  const command = "Deno" in globalThis
    ? [DENO, "test", "--allow-all", "--no-check", "--filter", name, file]
    : [BUN, "test", "--test-name-pattern", name, file];
  const { child, done } = startProgram(command, { env: { ...process.env, ROCUP_TEST_KILLABLE: "1" }, cwd: ROOT });
  const timer = setTimeout(() => child.kill("SIGKILL"), SECONDS_FOR_A_PIECE * 1000);
  child.stdout.on("data", () => timer.refresh());
  const { status, signal, stdout, all } = await done.finally(() => clearTimeout(timer));
  const finished = stdout.match(/piece done/g)?.length ?? 0;
  assert.notEqual(signal, "SIGKILL", `it was stopped at a megabyte of ${JSON.stringify(PIECES[finished])}`);
  // A filter that matched no test could end well too.
  assert.ok(status === 0 && finished === PIECES.length, all);
}
