import assert from "node:assert/strict";
import fc from "fast-check";
import { chooseGarbage } from "../../../src/features/gc/policy.ts";
import { DAY } from "../../support/caches.ts";
import { property } from "../../support/properties.ts";

const HOUR = DAY / 24;
const hours = (most) => fc.nat(most).map((amount) => amount * HOUR);
const candidate = fc.record({
  kind: fc.constantFrom("compiler", "package", "build"),
  bytes: fc.nat(100),
  lastUsed: hours(120),
  firstSeen: hours(120),
  kept: fc.boolean(),
});
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const limits = fc.record({
  maxDownloadAge: maybe(hours(100)),
  maxBuildAge: maybe(hours(100)),
  maxSize: maybe(fc.nat(800)),
  automatic: fc.boolean(),
});

property("gc never deletes a kept entry, meets any cap that can be met, and deletes nothing without cause", [
  fc.array(candidate, { maxLength: 12 }),
  limits,
], (drafts, limits, reach) => {
  const now = 100 * HOUR;
  const entries = drafts.map((draft, n) => ({ ...draft, key: `${draft.kind}/${n}`, name: String(n) }));
  const roots = new Set(entries.filter(({ kept }) => kept).map(({ key }) => key));
  const garbage = chooseGarbage({ entries, roots, limits, now });
  const left = entries.filter((entry) => !garbage.includes(entry));
  const size = (some) => some.reduce((total, { bytes }) => total + bytes, 0);
  const limitOf = ({ kind }) => (kind === "build" ? limits.maxBuildAge : limits.maxDownloadAge) ?? Infinity;
  const isOld = (entry) =>
    now - entry.lastUsed >= limitOf(entry) && (!limits.automatic || now - entry.firstSeen >= limitOf(entry));
  const isSpared = (entry) => entry.kept || (limits.automatic && !isOld(entry) && now - entry.lastUsed < DAY);
  const cap = limits.maxSize ?? Infinity;

  assert.ok(!garbage.some(isSpared));
  assert.ok(left.every((entry) => isSpared(entry) || !isOld(entry)));
  if (size(entries.filter(isSpared)) <= cap) assert.ok(size(left) <= cap);
  const lastForSize = garbage.findLast((entry) => !isOld(entry));
  reach("deleted for age", garbage.some(isOld));
  reach("deleted for size", lastForSize);
  reach("old but kept", entries.some((entry) => entry.kept && isOld(entry)));
  reach("spared though over the cap", size(left) > cap && left.some(({ kept }) => !kept));
  if (!lastForSize) return;
  assert.ok(size(left) + lastForSize.bytes > cap);
  assert.ok(left.every((entry) => isSpared(entry) || entry.lastUsed >= lastForSize.lastUsed));
}, { reaches: ["deleted for age", "deleted for size", "old but kept", "spared though over the cap"] });
