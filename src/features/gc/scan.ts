/** The cache as it is: what is on the disk, joined with what the tracker remembers of it. */
import type { Context } from "../../core/cache/context.ts";
import { measure } from "../../core/cache/measure.ts";
import { readRecords, type Records } from "../../core/cache/tracker.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import type { Found } from "./entry.ts";
import { findCompilerArtifacts, findStoredBuilds } from "./find_builds.ts";
import { findCompilers } from "./find_compilers.ts";
import { findPackages } from "./find_packages.ts";
import { findStateLeftovers } from "./find_state.ts";
import { findKept, type Kept } from "./kept.ts";
import type { Candidate } from "./policy.ts";

export interface Entry extends Found, Pick<Candidate, "lastUsed" | "firstSeen" | "selfExpiring" | "isWanted"> {
  bytes: number;
  /** Set on a compiler that gc chose to delete, and then found to be running or leased. */
  isInUse?: boolean;
}

export interface CacheScan {
  entries: Entry[];
  kept: Kept;
  /** Reconciled with the disk, but not yet written. */
  records: Records;
}

/** Changes nothing. With `remeasure`, no remembered size is trusted. */
export function scanCache(context: Context, { remeasure = false } = {}): CacheScan {
  // The records come first, so that an entry added meanwhile is adopted, and not forgotten.
  const records = readRecords(context);
  const now = context.now();
  const found = [findCompilers, findPackages, findStoredBuilds, findCompilerArtifacts, findStateLeftovers]
    .flatMap((find) => find(context));

  const remembered = records.entries;
  records.entries = new Map();
  const entries = found.map((entry): Entry => {
    const { key, shape, parts, touched } = entry;
    const known = remembered.get(key);
    const unchanged = !remeasure && shape !== "" && known?.shape === shape;
    const bytes = entry.bytes ?? (unchanged ? known.bytes : measure(parts).bytes);
    const record = known?.bytes === bytes && known.shape === shape
      ? known
      : { lastUsed: 0, firstSeen: now, ...known, bytes, shape };
    if (!entry.leftover) records.entries.set(key, record);
    return Object.assign(entry, { bytes, lastUsed: Math.max(record.lastUsed, touched), firstSeen: record.firstSeen });
  });
  return { entries, records, kept: findKept(context, compilersAmong(entries), records) };
}

export function compilersAmong(entries: Found[]): Compiler[] {
  return entries.flatMap(({ compiler }) => compiler ?? []);
}
