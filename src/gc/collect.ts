/** Garbage collection: scan, choose, delete, record. */
import { bestEffort, type RocupError } from "../base/errors.ts";
import { DAY, sum } from "../base/units.ts";
import type { Context } from "../cache/context.ts";
import type { EntryKind } from "../cache/layout.ts";
import { locksWork, whileDeleting } from "../cache/locks.ts";
import { writeRecords } from "../cache/tracker.ts";
import { compilerKey } from "../compilers/installed.ts";
import { removeDanglingLinks } from "../compilers/repair_links.ts";
import { exists } from "../host/files/read.ts";
import { sweepTemporaries } from "../host/files/replace_executable.ts";
import { path } from "../host/paths.ts";
import { matches } from "../releases/identity.ts";
import { tryParseVersion } from "../releases/version.ts";
import { deleteEntries } from "./delete.ts";
import { describeEntry } from "./describe.ts";
import { warnOfLinkedStores } from "./entry.ts";
import { tidyState } from "./find_state.ts";
import { alwaysKept, type Kept } from "./kept.ts";
import { chooseGarbage, type Limits } from "./policy.ts";
import { type CacheScan, compilersAmong, type Entry, scanCache } from "./scan.ts";

export interface Collection {
  removed: { kind: EntryKind; name: string; path: string; bytes: number }[];
  freedBytes: number;
  remainingBytes: number;
  /** Entries that could not be deleted. */
  failures: RocupError[];
  /** A name that people know for the removed entry at this index: a nightly's tag, a package's address. */
  labels: string[];
}

/** A long list is not read, so only this many entries are given a label that takes a file to look up. */
const MOST_LABELS = 200;

export function configuredLimits({ settings: { values } }: Context): Limits {
  return {
    maxDownloadAge: values["cache.max-download-age"],
    maxBuildAge: values["cache.max-build-age"],
    maxSize: values["cache.max-size"],
  };
}

/** Deletes what the limits allow and no kept project needs. A dry run takes no lock and changes nothing. */
export function collectGarbage(context: Context, limits: Limits, { dryRun = false } = {}): Promise<Collection> {
  return collect(context, (scan) => garbageIn(context, scan, limits), dryRun);
}

/** Deletes all that can be downloaded or rebuilt, except the active compiler. */
export function cleanCache(context: Context, { dryRun = false } = {}): Promise<Collection> {
  const limits = { maxDownloadAge: -Infinity, maxBuildAge: -Infinity };
  const choose = (scan: CacheScan): Entry[] =>
    garbageIn(context, { ...scan, kept: alwaysKept(context, compilersAmong(scan.entries)) }, limits);
  return collect(context, choose, dryRun);
}

async function collect(context: Context, choose: (scan: CacheScan) => Entry[], dryRun: boolean): Promise<Collection> {
  warnOfLinkedStores(context);
  if (!dryRun) return await whileDeleting(context, () => sweep(context, choose));
  const scan = scanCache(context);
  const garbage = choose(scan);
  return summarize(scan, garbage, labelsFor(garbage));
}

/** The caller holds the cache alone. */
export async function sweep(context: Context, choose: (scan: CacheScan) => Entry[]): Promise<Collection> {
  // First, so that a compiler which takes over from a lost one is kept.
  bestEffort(() => removeDanglingLinks(context));
  const scan = scanCache(context);
  const garbage = choose(scan);
  const labels = labelsFor(garbage);
  const { deleted, failures } = await deleteEntries(garbage);
  for (const { key } of deleted) scan.records.entries.delete(key);
  // A missing file may be back after a switch of branch, so a project is forgotten only along with its folder.
  const { projects } = scan.records;
  for (const [file, needs] of projects) {
    if (needs.length === 0 && !exists(path.dirname(file))) projects.delete(file);
  }
  writeRecords(context, scan.records);
  if (locksWork(context)) tidyState(context);
  bestEffort(() => removeDanglingLinks(context));
  bestEffort(() => sweepTemporaries(context.folders.bin));
  return { ...summarize(scan, deleted, labels), failures };
}

export function garbageIn(context: Context, { entries, kept }: CacheScan, limits: Limits): Entry[] {
  const now = context.now();
  const spared = new Map([...kept, ...limits.automatic ? artifactsOfKeptCompilers(entries, kept) : []]);
  // Without locks, only age tells another process's staging from a dead one's.
  for (const { key, leftover, lastUsed } of entries) {
    if (leftover && !locksWork(context) && now - lastUsed < DAY) spared.set(key, "perhaps in use");
  }
  return chooseGarbage({ entries, roots: spared, limits, now });
}

/** A compiler that is still run expires its own artifacts. */
function artifactsOfKeptCompilers(entries: Entry[], kept: Kept): Kept {
  const compilers = compilersAmong(entries).filter((compiler) => kept.has(compilerKey(compiler)));
  return new Map(entries.flatMap(({ key, kind, name }) => {
    const spec = kind === "build" ? tryParseVersion(name) : undefined;
    return spec && compilers.some((compiler) => matches(spec, compiler)) ? [[key, "a kept compiler's own"]] : [];
  }));
}

function labelsFor(garbage: Entry[]): Map<Entry, string> {
  return new Map(garbage.toSorted((a, b) => b.bytes - a.bytes).slice(0, MOST_LABELS).map((e) => [e, describeEntry(e)]));
}

function summarize(scan: CacheScan, removed: Entry[], labels: Map<Entry, string>): Collection {
  const freedBytes = sum(removed.map(({ bytes }) => bytes));
  return {
    removed: removed.map(({ kind, name, path, bytes }) => ({ kind, name, path, bytes })),
    freedBytes,
    remainingBytes: sum(scan.entries.map(({ bytes }) => bytes)) - freedBytes,
    failures: [],
    labels: removed.map((entry) => labels.get(entry) ?? entry.name),
  };
}
