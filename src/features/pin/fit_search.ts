/**
 * Which compilers to try, to find the newest that a project works with. Those lie in one stretch, which may be only a few
 * weeks wide and on either side of the guess, so halving cannot begin until one of them has been hit.
 */
import { sum } from "../../system/base/units.ts";

export interface FitSearch<T> {
  /** Each generation's compilers, oldest first, and the one to start at. The likelier generation comes first. */
  generations: { compilers: T[]; start: number }[];
  /** The project's files show its generation, so the other is tried last, and not early. */
  isGenerationKnown: boolean;
  /** How many things there are to pass. */
  total: number;
  /** Which of them pass with a compiler. Undefined if it cannot be judged. */
  judge(compiler: T): Promise<string[] | undefined>;
  /** Its day, as a number of days since any fixed one. */
  dayOf(compiler: T): number;
  /** One that is installed costs no download. So a search that ran out of them gets further when it is run again. */
  isInstalled(compiler: T): boolean;
}

export interface Fit<T> {
  /** Undefined if nothing passed with any. */
  best?: T;
  passed: string[];
  /** The downloads ran out while a better or a newer one was still possible. */
  isCutShort: boolean;
}

export const MAX_DOWNLOADS = 20;
/** Enough to halve the widest stride. */
const KEPT_FOR_HALVING = 5;
/** A generation with no more than this is tried whole. There are two alphas that have a checksum. */
const FEW = 2;
/** In days. A stride of more than three weeks could step over the whole stretch, and is taken only far from the guess. */
const STRIDES = { first: 9, growth: 3, longest: 21, far: 180 };
/** About three weeks, counted in compilers. */
const NEARBY = 18;
/** Once something passes, a gap of no more compilers than this is not searched for one that passes more. */
const NARROW_GAP = 7;

/** What passed with each compiler of one generation that has been tried, by its index. */
interface Line<T> {
  compilers: T[];
  days: number[];
  start: number;
  tried: Map<number, string[] | undefined>;
}

interface Place<T> {
  line: Line<T>;
  at: number;
}

export async function searchForFit<T>(search: FitSearch<T>): Promise<Fit<T>> {
  const lines = search.generations.filter(({ compilers }) => compilers.length > 0)
    .map((generation): Line<T> => ({ ...generation, days: generation.compilers.map(search.dayOf), tried: new Map() }));
  let downloadsLeft = MAX_DOWNLOADS;
  let best: Place<T> | undefined;
  const passedAt = (place?: Place<T>): string[] => place?.line.tried.get(place.at) ?? [];

  /** Returns false if that would leave fewer than `kept` downloads. */
  async function attempt({ line, at }: Place<T>, kept: number): Promise<boolean> {
    if (line.tried.has(at)) return true;
    const compiler = line.compilers[at] as T;
    if (!search.isInstalled(compiler)) {
      if (downloadsLeft <= kept) return false;
      downloadsLeft--;
    }
    line.tried.set(at, await search.judge(compiler));
    const lead = passedAt({ line, at }).length - passedAt(best).length;
    if (lead > 0 || (lead === 0 && best?.line === line && at > best.at)) best = { line, at };
    return true;
  }

  const isDone = (): boolean => passedAt(best).length === search.total;
  const isLate = (line: Line<T>): boolean =>
    line !== lines[0] && line.compilers.length <= FEW && search.isGenerationKnown;
  const keptForLate = sum(lines.filter(isLate).map(({ compilers }) => compilers.length));
  let isCutShort = false;
  for (const place of outwardOrder(lines, isLate)) {
    const kept = (): number => best ? KEPT_FOR_HALVING : isLate(place.line) ? 0 : keptForLate;
    // Part of a project has passed with the generation that its files show, so one try of the other is enough.
    const isSettled = search.isGenerationKnown && best?.line === lines[0] && place.line !== lines[0] &&
      place.line.tried.size > 0;
    if (isDone() || isSettled) break;
    if (!await attempt(place, kept())) isCutShort = true;
    for (let between = overlapIn(place.line, passedAt(best).length); between && await attempt(between, kept());) {
      between = overlapIn(place.line, passedAt(best).length);
    }
  }
  // The stretch may lie between two strides.
  while (!isDone()) {
    const gap = widestGap(best && search.isGenerationKnown ? [best.line] : lines);
    if (!gap || (best && gap.width <= NARROW_GAP)) break;
    if (await attempt(gap, best ? KEPT_FOR_HALVING : 0)) continue;
    isCutShort = true;
    break;
  }

  isCutShort &&= !isDone();
  for (let steps = 0, next = best && above(best, steps); best && next; next = above(best, steps)) {
    if (!await attempt(next, 0)) {
      return { best: best.line.compilers[best.at], passed: passedAt(best), isCutShort: true };
    }
    steps++;
  }
  return { best: best?.line.compilers[best.at], passed: passedAt(best), isCutShort };
}

/** The guess, then the other generation if it is small and still likely, then outward in strides. */
function outwardOrder<T>(lines: Line<T>[], isLate: (line: Line<T>) => boolean): Place<T>[] {
  const placesOf = (line: Line<T>): Place<T>[] => outwardFrom(line).map((at) => ({ line, at }));
  const [[guess, ...own] = [], others = []] = lines.map(placesOf);
  const isEarly = lines[1] !== undefined && lines[1].compilers.length <= FEW && !isLate(lines[1]);
  return [...guess ? [guess] : [], ...isEarly ? [...others, ...own] : [...own, ...others]];
}

/** Nearest to the guess first, whichever side that is on. */
function outwardFrom<T>({ days, start }: Line<T>): number[] {
  const away = (at: number): number => Math.abs((days[at] ?? NaN) - (days[start] ?? 0));
  const order = [start];
  for (const direction of [1, -1]) {
    for (let at = start, stride = STRIDES.first; days[at + direction] !== undefined; order.push(at)) {
      const limit = away(at) + stride;
      do at += direction; while (away(at + direction) <= limit);
      stride = away(at) > STRIDES.far ? stride * 1.5 : Math.min(stride + STRIDES.growth, STRIDES.longest);
    }
  }
  return order.sort((a, b) => away(a) - away(b));
}

/** Each two neighbours among those that were judged, and the untried one nearest to their middle. */
function gapsIn<T>(line: Line<T>): { low: number; high: number; middle: number }[] {
  const judged = [...line.tried].filter(([, passed]) => passed).map(([at]) => at).sort((a, b) => a - b);
  return [-1, ...judged].flatMap((low, index) => {
    const high = judged[index] ?? line.compilers.length;
    const centre = (low + high) >> 1;
    for (let distance = 0; distance < high - low; distance++) {
      const middle = [centre + distance, centre - distance].find((at) => low < at && at < high && !line.tried.has(at));
      if (middle !== undefined) return [{ low, high, middle }];
    }
    return [];
  });
}

/** Where some things pass only on one side of a gap and others only on the other, all may pass inside it. */
function overlapIn<T>(line: Line<T>, most: number): Place<T> | undefined {
  const together = (...ends: number[]): number => new Set(ends.flatMap((at) => line.tried.get(at) ?? [])).size;
  const gap = gapsIn(line).find(({ low, high }) => together(low, high) > most);
  return gap && { line, at: gap.middle };
}

function widestGap<T>(lines: Line<T>[]): Place<T> & { width: number } | undefined {
  const gaps = lines.flatMap((line) =>
    gapsIn(line).map(({ low, high, middle }) => ({ line, at: middle, width: high - low }))
  );
  return gaps.sort((a, b) => b.width - a.width)[0];
}

/** The next to try above the best. Most stretches end within a few weeks, or reach to the newest; the rest are halved. */
function above<T>({ line, at }: Place<T>, steps: number): Place<T> | undefined {
  const gap = gapsIn(line).find(({ low }) => low === at);
  if (!gap) return undefined;
  const [newest, nearby] = [line.compilers.length - 1, at + NEARBY];
  const isWorthTrying = (each: number): boolean =>
    !line.tried.has(each) && (each === newest ? gap.high > newest : each < gap.middle);
  const likely = steps >= 2 ? [] : at === line.start ? [newest, nearby] : steps === 0 ? [nearby, newest] : [newest];
  return { line, at: likely.find(isWorthTrying) ?? gap.middle };
}
