/** Finding the newest combination of upgrades that passes some test. It knows nothing of names, files or commands. */
import { searchRange } from "../../core/trials/bisect_search.ts";

export interface UpgradeSearch<T> {
  /** For each thing that can move, where it could move to, newest first. Of two that exclude each other, the first wins. */
  choices: T[][];
  /** Some of those, which are known to pass together. */
  start?: T[];
  /** It is asked about some combinations more than once, so it should remember its answers. */
  passes(picked: T[]): Promise<boolean>;
  /** How many combinations to try of things that each fail alone. */
  patience: number;
}

/** For each choice, the index of the one that is picked. Its length stands for none. */
type Picks = number[];

/** A bad release can lie between good ones, so the newest few are tried in turn. Older ones are searched by halving. */
const TRIED_IN_TURN = 6;

export async function searchUpgrades<T>({ choices, start = [], passes, patience }: UpgradeSearch<T>): Promise<T[]> {
  const itemsOf = (picks: Picks): T[] => picks.flatMap((index, at) => choices[at]?.slice(index, index + 1) ?? []);
  const test = (picks: Picks): Promise<boolean> => passes(itemsOf(picks));
  const newest = choices.map(() => 0);
  if (await test(newest)) return itemsOf(newest);

  // Most often one release is bad, and leaving it out keeps together the others that need each other.
  const known = choices.map((options) => {
    const index = options.findIndex((option) => start.includes(option));
    return index < 0 ? options.length : index;
  });
  const allButOne = known.flatMap((index, at) => index === 0 ? [] : [newest.with(at, index)]).reverse();
  let picks: Picks | undefined = await firstPassing(allButOne, test) ?? known;
  while (true) {
    const best = await raiseOneByOne(picks, test);
    picks = await firstPassing(allWithOneOlder(best), test) ??
      await firstPassing(raisedTogether(best).take(patience), test);
    if (!picks) return itemsOf(best);
  }
}

type Test = (picks: Picks) => Promise<boolean>;

async function firstPassing(candidates: Iterable<Picks>, test: Test): Promise<Picks | undefined> {
  for (const picks of candidates) if (await test(picks)) return picks;
  return undefined;
}

/** It goes round until each has had its turn since another last moved, because one that failed may have needed that. */
async function raiseOneByOne(start: Picks, test: Test): Promise<Picks> {
  let picks = start;
  for (let at = 0, settled = 0; settled < picks.length; at = (at + 1) % picks.length) {
    const raised = await raiseOne(picks, at, test);
    settled = raised === picks ? settled + 1 : 1;
    picks = raised;
  }
  return picks;
}

async function raiseOne(picks: Picks, at: number, test: Test): Promise<Picks> {
  const higher = Array.from({ length: picks[at] ?? 0 }, (_, index) => picks.with(at, index));
  const found = await firstPassing(higher.slice(0, TRIED_IN_TURN), test);
  if (found) return found;
  const range = { lastGood: picks, untested: higher.slice(TRIED_IN_TURN).reverse(), firstBad: picks };
  return (await searchRange(range, async (each) => await test(each) ? "good" : "bad")).lastGood;
}

/** Several may have to move as one, as packages do with a new compiler, while the newest release of one of them is bad. */
function allWithOneOlder(picks: Picks): Picks[] {
  const newest = picks.map(() => 0);
  if (picks.filter((index) => index > 0).length < 3) return [];
  return [1, 2].flatMap((age) => picks.flatMap((index, at) => age < index ? [newest.with(at, age)] : []));
}

/** The ways to raise two or more at once: their newest releases before older ones, and pairs before larger groups. */
function* raisedTogether(picks: Picks): Generator<Picks> {
  const held = [...picks.keys()].filter((at) => picks[at] !== 0);
  function* raise(from: Picks, open: number[], size: number, age: number): Generator<Picks> {
    if (size === 0 && age === 0) yield from;
    for (const [position, at] of size > 0 ? open.entries() : []) {
      for (let index = 0; index <= age && index < (picks[at] ?? 0); index++) {
        yield* raise(from.with(at, index), open.slice(position + 1), size - 1, age - index);
      }
    }
  }
  for (let age = 0; age <= TRIED_IN_TURN; age++) {
    for (let size = 2; size <= held.length; size++) yield* raise(picks, held, size, age);
  }
}
