/** Garbage collection: scan, choose, delete, record. */
import type { Context } from "../../core/cache/context.ts";
import type { EntryKind } from "../../core/cache/layout.ts";
import { locksWork, whileDeleting } from "../../core/cache/locks.ts";
import { writeRecords } from "../../core/cache/tracker.ts";
import { findTreesInUse, warnInUse } from "../../core/compilers/in_use.ts";
import { compilerKey } from "../../core/compilers/installed.ts";
import { findLeasedTrees, finishDeletion } from "../../core/compilers/leases.ts";
import { deriveLinks, removeDanglingLinks } from "../../core/compilers/links.ts";
import { previousChoice } from "../../core/compilers/previous.ts";
import { matches } from "../../core/releases/identity.ts";
import { tryParseVersion } from "../../core/releases/version.ts";
import { resolveRequest, validVariableRequest } from "../../core/workspace/compiler_request.ts";
import { requestAt } from "../../core/workspace/launch_request.ts";
import type { RocupError } from "../../system/base/errors.ts";
import { isUnreadable, isUnusable, isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { DAY, sum } from "../../system/base/units.ts";
import { exists } from "../../system/host/files/read.ts";
import { sweepTemporaries } from "../../system/host/files/replace_executable.ts";
import { removeIfAllowed } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import { deleteEntries } from "./delete.ts";
import { describeEntry } from "./describe.ts";
import { warnOfLinkedStores } from "./entry.ts";
import { tidyState } from "./find_state.ts";
import { alwaysKept, type Kept } from "./kept.ts";
import { chooseGarbage, type Leftover, type Limits } from "./policy.ts";
import { type CacheScan, compilersAmong, type Entry, scanCache } from "./scan.ts";

/** What a run of gc deleted, or would delete. */
export interface Collection {
  /** `leftover` is set for remains, such as an unfinished download. */
  removed: { kind: EntryKind; name: string; path: string; bytes: number; leftover?: Leftover }[];
  freedBytes: number;
  remainingBytes: number;
  /** Entries that could not be deleted. */
  failures: RocupError[];
  /** A name that people know for the removed entry at this index: a nightly's tag, a package's address. */
  labels: string[];
}

/** A long list is not read, so only this many entries are given a label that takes a file to look up. */
const MOST_LABELS = 200;

/**
 * The limits in the user's settings, which `rocup cache gc` applies when it is given none.
 *
 * @example await collectGarbage(context, configuredLimits(context))
 */
export function configuredLimits({ settings: { values } }: Context): Limits {
  return {
    maxDownloadAge: values["cache.max-download-age"],
    maxBuildAge: values["cache.max-build-age"],
    maxSize: values["cache.max-size"],
    keepChannelNightlies: values["cache.keep-nightlies"],
    maxTrialAge: DAY,
  };
}

/**
 * Deletes what the limits allow and no known project needs. A dry run takes no lock and changes nothing.
 *
 * @returns What was deleted. An entry that could not be is among the `failures`, and stops nothing.
 * @example await collectGarbage(context, { maxSize: 2e9 }, { dryRun: true })
 */
export function collectGarbage(context: Context, limits: Limits, { dryRun = false } = {}): Promise<Collection> {
  return collect(context, (scan) => garbageIn(context, sparingUnknownNeeds(context, scan), limits), dryRun);
}

/** With the known projects lost, any download may be one that a project needs, so this run keeps them all. */
export function sparingUnknownNeeds({ layout, log }: Context, scan: CacheScan): CacheScan {
  const { lostBecause } = scan.records;
  const downloads = scan.entries.filter(({ kind, key, leftover }) =>
    kind !== "build" && !leftover && !scan.kept.has(key)
  );
  if (lostBecause === undefined || downloads.length === 0) return scan;
  for (const { key } of downloads) scan.kept.set(key, "the known projects are lost");
  log.warn("keeping every compiler and package this time, since the list of known projects is lost", {
    details: [`${layout.database} cannot be read: ${lostBecause}`],
    hints: ["run `rocup sync` in each project that you still use, and then `rocup cache gc` again"],
  });
  return scan;
}

/** Deletes all that can be downloaded or rebuilt, except the active compiler. */
export async function cleanCache(context: Context, { dryRun = false } = {}): Promise<Collection> {
  const limits = { maxDownloadAge: -Infinity, maxBuildAge: -Infinity };
  const choose = (scan: CacheScan): Entry[] =>
    garbageIn(context, { ...scan, kept: alwaysKept(context, compilersAmong(scan.entries)) }, limits);
  const collection = await collect(context, choose, dryRun);
  // The compilers that `sync` chose are gone, so it chooses afresh.
  if (!dryRun) [context.layout.evidence, context.layout.addedForms].forEach(removeIfAllowed);
  return collection;
}

async function collect(context: Context, choose: (scan: CacheScan) => Entry[], dryRun: boolean): Promise<Collection> {
  warnOfLinkedStores(context);
  const { inUse, ...collection } =
    await (dryRun ? preview(context, choose) : whileDeleting(context, () => sweep(context, choose)));
  for (const label of inUse) warnInUse(context, label);
  return collection;
}

interface Sweep extends Collection {
  /** The compilers that would have been deleted, but are in use. */
  inUse: string[];
}

/** Checks only leases, because the test for a running compiler stops that compiler from starting for an instant. */
async function preview(context: Context, choose: (scan: CacheScan) => Entry[]): Promise<Sweep> {
  const scan = scanCache(context);
  const leased = findLeasedTrees(context);
  const garbage = await chooseIdle(scan, choose, (trees) => trees.filter((tree) => leased.includes(tree)));
  return summarize(scan, garbage, labelsFor(garbage));
}

/** The caller holds the cache alone. */
export async function sweep(context: Context, choose: (scan: CacheScan) => Entry[]): Promise<Sweep> {
  // First, so that a compiler which takes over from a lost one is kept.
  await deriveLinks(context).then(() => removeDanglingLinks(context)).catch(ignoreIfUnwritable);
  const scan = scanCache(context);
  const garbage = await chooseIdle(scan, choose, (trees) => findTreesInUse(context, trees));
  const labels = labelsFor(garbage);
  const { deleted, failures } = await deleteEntries(garbage);
  finishDeletion(context);
  for (const { key } of deleted) scan.records.entries.delete(key);
  // A missing file may be back after a switch of branch, so a project is forgotten only along with its folder.
  const { projects } = scan.records;
  for (const [file, needs] of projects) {
    if (needs.length === 0 && !exists(path.dirname(file))) projects.delete(file);
  }
  writeRecords(context, scan.records);
  if (locksWork(context)) tidyState(context);
  await removeDanglingLinks(context).catch(ignoreIfUnwritable);
  unless(isUnreadable, () => sweepTemporaries(context.folders.bin));
  return { ...summarize(scan, deleted, labels), failures };
}

/** In a shared or read-only cache, links that cannot be mended must not stop the deleting. */
function ignoreIfUnwritable(error: unknown): void {
  if (!isUnwritable(error)) throw error;
}

/**
 * Selects the cache entries to delete, leaving out compilers that are in use. When a selected compiler turns out to be
 * in use, the selection is repeated, because another entry may have to be deleted in its place.
 */
async function chooseIdle(
  scan: CacheScan,
  choose: (scan: CacheScan) => Entry[],
  findInUse: (trees: string[]) => string[] | Promise<string[]>,
): Promise<Entry[]> {
  const garbage = choose(scan);
  const inUse = await findInUse(garbage.flatMap(({ tree }) => tree ?? []));
  if (inUse.length === 0) return garbage;
  for (const entry of garbage) entry.isInUse = inUse.includes(entry.tree ?? "");
  return await chooseIdle(scan, choose, findInUse);
}

export function garbageIn(context: Context, { entries, kept }: CacheScan, limits: Limits): Entry[] {
  const now = context.now();
  const spared = new Map(kept);
  if (limits.automatic) markSelfExpiring(entries, kept);
  markWanted(context, entries);
  for (const { key, leftover, lastUsed, isInUse, keptBecause } of entries) {
    if (keptBecause) spared.set(key, keptBecause);
    if (isInUse) spared.set(key, "in use");
    // Without locks, only age tells another process's staging from a dead one's.
    if (leftover && !locksWork(context) && now - lastUsed < DAY) spared.set(key, "perhaps in use");
  }
  return chooseGarbage({ entries, roots: spared, limits, now });
}

/**
 * Marks the compiler that `rocup use -` would return to, the one that ROCUP_VERSION names, and the one that the current
 * folder pins. rocup may never have been run on the project there, and so may not know it.
 */
function markWanted(context: Context, entries: Entry[]): void {
  const compilers = compilersAmong(entries);
  const requests = [
    validVariableRequest(context),
    unless(isUnusable, () => requestAt({ folder: context.cwd }, undefined)),
  ];
  const requested = requests.map((request) => request && resolveRequest(context, request, compilers)?.name);
  const names = [previousChoice(context, compilers)?.name, ...requested];
  for (const entry of entries) entry.isWanted = entry.compiler !== undefined && names.includes(entry.name);
}

/** A compiler that is still run expires its own artifacts. */
function markSelfExpiring(entries: Entry[], kept: Kept): void {
  const compilers = compilersAmong(entries).filter((compiler) => kept.has(compilerKey(compiler)));
  for (const entry of entries) {
    const spec = entry.kind === "build" ? tryParseVersion(entry.name) : undefined;
    entry.selfExpiring = spec && compilers.some((compiler) => matches(spec, compiler));
  }
}

function labelsFor(garbage: Entry[]): Map<Entry, string> {
  return new Map(garbage.toSorted((a, b) => b.bytes - a.bytes).slice(0, MOST_LABELS).map((e) => [e, describeEntry(e)]));
}

function summarize(scan: CacheScan, removed: Entry[], labels: Map<Entry, string>): Sweep {
  const freedBytes = sum(removed.map(({ bytes }) => bytes));
  return {
    removed: removed.map(({ kind, name, path, bytes, leftover }) => ({
      kind,
      name,
      path,
      bytes,
      ...leftover && { leftover },
    })),
    freedBytes,
    remainingBytes: sum(scan.entries.map(({ bytes }) => bytes)) - freedBytes,
    failures: [],
    labels: removed.map((entry) => labels.get(entry) ?? entry.name),
    inUse: scan.entries.filter(({ isInUse }) => isInUse)
      .map(({ compiler, path }) => compiler?.version ?? `the compiler in ${path}`),
  };
}
