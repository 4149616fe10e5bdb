import assert from "node:assert/strict";
import { lookUpMachine } from "../../../src/system/net/netrc_parser.ts";
import { findNetrcCurls } from "../../support/needs.ts";
import { askCurl, damagedNetrc, MACHINES, wellFormedNetrc } from "../../support/netrc.ts";
import { SEED, seeded } from "../../support/random.ts";
import { scenario } from "../../support/world.ts";

const FILES = Number(process.env.ROCUP_TEST_RUNS ?? 400);
/** How many files one curl process reads. */
const BATCH = 400;
const OPTIONS = { needs: ["Debian's curl 7.88 or curl 8.23"], once: true };

function* batches<T>(count: number, generate: (random: (bound: number) => number) => T): Generator<T[]> {
  const random = seeded(SEED);
  for (let left = count; left > 0; left -= BATCH) {
    yield Array.from({ length: Math.min(left, BATCH) }, () => generate(random));
  }
}

scenario("rocup sends no password from a damaged netrc file that curl would not send to that host", async (world) => {
  const counts = { found: 0, skipped: 0, absent: 0 };
  for (const texts of batches(FILES, damagedNetrc)) {
    const lookups = texts.flatMap((text) =>
      MACHINES.map((machine) => ({ text, machine, ...lookUpMachine(text, machine) }))
    );
    for (const { kind } of lookups) counts[kind]++;
    const found = lookups.filter(({ kind }) => kind === "found");
    for (const curl of findNetrcCurls()) {
      const sent = await askCurl(world, curl, found);
      for (const [index, { text, machine, password }] of found.entries()) {
        const facts = JSON.stringify({ curl, seed: SEED, text, machine, password, sent: sent[index] });
        assert.ok(sent[index]?.endsWith(`:${password}`), facts);
      }
    }
  }
  assert.ok(Math.min(counts.found, counts.skipped) > FILES / 5, `too few of one outcome: ${JSON.stringify(counts)}`);
}, OPTIONS);

scenario("rocup and curl send the same credentials from a well-formed netrc file", async (world) => {
  for (const files of batches(FILES / 4, wellFormedNetrc)) {
    const questions = files.flatMap(({ text, expected }) =>
      [...expected].map(([machine, credentials]) => ({ text, machine, credentials }))
    );
    for (const { text, machine, credentials } of questions) {
      const { login, password } = lookUpMachine(text, machine);
      assert.equal(`${login}:${password}`, credentials, JSON.stringify({ text, machine }));
    }
    for (const curl of findNetrcCurls()) {
      const sent = await askCurl(world, curl, questions);
      assert.deepEqual(questions.map((question, index) => ({ ...question, credentials: sent[index] })), questions);
    }
  }
}, OPTIONS);
