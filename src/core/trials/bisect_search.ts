export type Verdict = "good" | "bad" | "skip";

export interface Outcome<T> {
  lastGood: T;
  /** What lies between the two. When the search is over, only skipped items do. */
  untested: T[];
  firstBad: T;
}

/** Halves the range until nothing that can be judged is left in it. `judge` is told how many items remain. */
export async function searchRange<T>(
  range: Outcome<T>,
  judge: (item: T, left: number) => Promise<Verdict>,
): Promise<Outcome<T>> {
  const skipped = new Set<T>();
  while (true) {
    const open = range.untested.filter((item) => !skipped.has(item));
    const middle = open[open.length >> 1];
    if (middle === undefined) return range;
    const at = range.untested.indexOf(middle);
    const verdict = await judge(middle, open.length);
    if (verdict === "good") range = { ...range, lastGood: middle, untested: range.untested.slice(at + 1) };
    else if (verdict === "bad") range = { ...range, firstBad: middle, untested: range.untested.slice(0, at) };
    else skipped.add(middle);
  }
}
