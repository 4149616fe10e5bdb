import type { Context } from "../../core/cache/context.ts";
import type { EntryKind } from "../../core/cache/layout.ts";
import { writeRecords } from "../../core/cache/tracker.ts";
import { findLeasedTrees } from "../../core/compilers/leases.ts";
import { compareText } from "../../system/base/units.ts";
import { lstat } from "../../system/host/files/read.ts";
import { describeEntry } from "./describe.ts";
import { warnOfLinkedStores } from "./entry.ts";
import type { Leftover } from "./policy.ts";
import { scanCache } from "./scan.ts";

/** A compiler, a package or a folder of artifacts in the cache. */
export interface CacheEntry {
  kind: EntryKind;
  name: string;
  path: string;
  bytes: number;
  /** ISO 8601, to the second. */
  lastUsed: string;
  /** Why gc would not delete it; null if it might. */
  keptBecause: string | null;
  /** Set for remains, such as an unfinished download. */
  leftover?: Leftover;
  /** A name that people know it by. */
  label(): string;
}

/**
 * Everything in the cache, largest first, freshly measured. Looking does not count as use.
 *
 * @example listCache(context).filter(({ keptBecause }) => keptBecause === null)
 */
export function listCache(context: Context): CacheEntry[] {
  warnOfLinkedStores(context);
  const { entries, kept, records } = scanCache(context, { remeasure: true });
  if (lstat(context.layout.root)) writeRecords(context, records);
  const leased = findLeasedTrees(context);
  return entries.sort((a, b) => b.bytes - a.bytes || compareText(a.name, b.name)).map((entry) => ({
    kind: entry.kind,
    name: entry.name,
    path: entry.path,
    bytes: entry.bytes,
    lastUsed: (new Date(entry.lastUsed * 1000).toJSON() ?? "").replace(".000", ""),
    keptBecause: kept.get(entry.key) ?? entry.keptBecause ?? (leased.includes(entry.tree ?? "") ? "in use" : null),
    ...entry.leftover && { leftover: entry.leftover },
    label: () => describeEntry(entry),
  }));
}
