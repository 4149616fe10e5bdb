import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { checkProperty } from "./properties.ts";

test("a property fails if its generator misses a case that it names", async () => {
  const bySign = (number, reach) => reach(number < 0 ? "negative" : "natural");
  const options = { reaches: ["natural", "negative"] };
  await checkProperty([fc.integer()], bySign, options);
  await assert.rejects(checkProperty([fc.nat()], bySign, options), /reached negative:/);
});

test("a case is not reached where a condition is undefined", async () => {
  const holds = (_, reach) => reach("parsed", true, undefined);
  await assert.rejects(checkProperty([fc.nat()], holds, { reaches: ["parsed"] }), /reached parsed:/);
});
