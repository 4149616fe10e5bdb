import assert from "node:assert/strict";
import fc from "fast-check";
import { searchUpgrades } from "../../../src/features/dependencies/search_upgrades.ts";
import { property } from "../../support/properties.ts";

const release = fc.record({ unit: fc.nat(2), age: fc.nat(1) });
const isAmong = (picked, { unit, age }) => picked.includes(`${unit}:${age}`);

property(
  "the search finds the newest that pass, in whatever order the packages come",
  [
    fc.array(release, { maxLength: 3 }),
    fc.array(fc.tuple(release, fc.nat(2)), { maxLength: 4 }),
    fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
  ],
  async (broken, needs, order, reach) => {
    const moved = (picked, unit) => picked.some((each) => each.startsWith(`${unit}:`));
    const passes = (picked) =>
      !broken.some((each) => isAmong(picked, each)) &&
      needs.every(([each, unit]) => !isAmong(picked, each) || moved(picked, unit));
    const optionsOf = (unit) => [`${unit}:0`, `${unit}:1`];
    // With rules of these kinds, the best of each package over all passing combinations passes too.
    const all = order.reduce(
      (some, unit) => some.flatMap((picked) => [picked, ...optionsOf(unit).map((each) => [...picked, each])]),
      [[]],
    );
    const best = [0, 1, 2].flatMap((unit) =>
      optionsOf(unit).find((each) => all.some((picked) => passes(picked) && picked.includes(each))) ?? []
    );
    const found = await searchUpgrades({
      choices: order.map(optionsOf),
      passes: (picked) => Promise.resolve(passes(picked)),
      patience: 24,
    });
    assert.deepEqual(found.sort(), best);
    reach("an older release", best.some((each) => each.endsWith(":1")));
    reach("two that fail alone", best.filter((each) => !passes([each])).length > 1, broken.length > 1);
  },
  { reaches: ["an older release", "two that fail alone"] },
);

property(
  "among many releases it finds the last good one in few tries",
  [fc.integer({ min: 0, max: 100 })],
  async (firstGood) => {
    const tried = new Set();
    const passes = ([age = Infinity]) => Promise.resolve(tried.add(age) && age >= firstGood);
    const found = await searchUpgrades({ choices: [[...Array(100).keys()]], passes, patience: 24 });
    assert.deepEqual([found, tried.size <= 15], [firstGood < 100 ? [firstGood] : [], true]);
  },
);

property(
  "a group that has to move as one does, past one bad release",
  [fc.integer({ min: 3, max: 8 }), fc.nat()],
  async (size, bad) => {
    const choices = Array.from({ length: size }, (_, unit) => [`${unit}:0`, `${unit}:1`]);
    const passes = (picked) => Promise.resolve(picked.length % size === 0 && !picked.includes(`${bad % size}:0`));
    const expected = choices.map((options, unit) => options[Number(unit === bad % size)]);
    assert.deepEqual(await searchUpgrades({ choices, passes, patience: 24 }), expected);
  },
);
