/** The choice of what to delete: one pure function of entries, roots, limits and time. */
import type { EntryKey, EntryKind } from "../../core/cache/layout.ts";
import type { InstallReason } from "../../core/compilers/installed.ts";
import { compareInChannel, type Identity } from "../../core/releases/identity.ts";
import { compareText, DAY, sum } from "../../system/base/units.ts";

/** What a killed job left behind, a download that may yet be resumed, or a compiler's tree that was replaced or removed. */
export type Leftover = "abandoned" | "partial" | "replaced";

/** Times are seconds since 1970. */
export interface Candidate {
  key: EntryKey;
  kind: EntryKind;
  name: string;
  bytes: number;
  lastUsed: number;
  /** When rocup first saw it. */
  firstSeen: number;
  leftover?: Leftover;
  compiler?: Identity & { installReason?: InstallReason };
  /** Set on a compiler that `keepChannelNightlies` and `maxTrialAge` must not delete. The other limits still apply. */
  isWanted?: boolean;
  /** The artifacts of a kept compiler, which expires them itself. */
  selfExpiring?: boolean;
}

/** A limit that is left out deletes nothing. Ages are in seconds. */
export interface Limits {
  maxDownloadAge?: number;
  maxBuildAge?: number;
  maxSize?: number;
  /** Spares this many of the newest nightlies, and deletes the others. */
  keepNightlies?: number;
  /** Of the nightlies that came from following the channel, deletes all but this many of the newest. */
  keepChannelNightlies?: number;
  /** The age limit of the compilers that were installed only to be tried. */
  maxTrialAge?: number;
  /** Nobody asked for this run: an age counts only from when rocup first saw an entry, and the last day is spared. */
  automatic?: boolean;
}

export interface Situation<T> {
  entries: T[];
  roots: { has(key: EntryKey): boolean };
  limits: Limits;
  now: number;
}

/** Returns the entries to delete, least recently used first. */
export function chooseGarbage<T extends Candidate>({ entries, roots, limits, now }: Situation<T>): T[] {
  const ageLimit = ({ kind }: T): number => (kind === "build" ? limits.maxBuildAge : limits.maxDownloadAge) ?? Infinity;
  const nightlies = nightliesNewestFirst(entries);
  const disposable = findDisposable(entries, limits, now);
  const newest = new Set(nightlies.slice(0, limits.keepNightlies ?? 0));
  const surplus = new Set(nightlies.slice(limits.keepNightlies ?? Infinity));

  function isSpared(entry: T): boolean {
    return roots.has(entry.key) || newest.has(entry) ||
      (limits.automatic === true && !isExpired(entry) && now - entry.lastUsed < DAY);
  }

  // A last use in the future, after the clock has jumped back, has a negative age and so never expires early.
  function isExpired(entry: T): boolean {
    if (entry.leftover) return !limits.automatic || entry.leftover === "abandoned" || now - entry.lastUsed >= DAY;
    if (disposable.has(entry)) return true;
    // Access times are not kept on every disk, so a file's age proves little until rocup has watched it that long.
    if (limits.automatic && (entry.selfExpiring || now - entry.firstSeen < ageLimit(entry))) return false;
    return surplus.has(entry) || now - entry.lastUsed >= ageLimit(entry);
  }

  const deletable = entries.filter((entry) => !isSpared(entry))
    .sort((a, b) => a.lastUsed - b.lastUsed || compareText(a.name, b.name) || compareText(a.key, b.key));

  let total = sum(entries.map(({ bytes }) => bytes)) - sum(deletable.filter(isExpired).map(({ bytes }) => bytes));
  return deletable.filter((entry) => {
    if (isExpired(entry)) return true;
    if (total <= (limits.maxSize ?? Infinity)) return false;
    total -= entry.bytes;
    return true;
  });
}

/**
 * The compilers that nobody chose, and that have served their purpose. The nightlies go by their number and not by
 * their last use, so that the disk space of following the channel is bounded.
 */
function findDisposable<T extends Candidate>(entries: T[], limits: Limits, now: number): Set<T> {
  const { keepChannelNightlies = Infinity, maxTrialAge = Infinity } = limits;
  const superseded = nightliesNewestFirst(entries).filter(({ compiler }) => compiler?.installReason === "channel")
    .slice(keepChannelNightlies);
  const tried = entries.filter(({ compiler, lastUsed }) =>
    compiler?.installReason === "trial" && now - lastUsed >= maxTrialAge
  );
  return new Set([...superseded, ...tried].filter(({ isWanted }) => !isWanted));
}

function nightliesNewestFirst<T extends Candidate>(entries: T[]): T[] {
  return entries.flatMap((entry) => entry.compiler?.kind === "nightly" ? [{ entry, nightly: entry.compiler }] : [])
    .sort((a, b) => compareInChannel(b.nightly, a.nightly)).map(({ entry }) => entry);
}
