/** What gc must keep, and why. */
import type { Context } from "../../core/cache/context.ts";
import { followMovedHome } from "../../core/cache/known_projects.ts";
import type { EntryKey } from "../../core/cache/layout.ts";
import type { Records } from "../../core/cache/tracker.ts";
import { activeName, type Compiler, compilerKey } from "../../core/compilers/installed.ts";
import { readJournal } from "../../core/edit/journal.ts";
import { journalIds } from "../../core/edit/journal_ids.ts";
import { reverseChanges } from "../../core/headers/edit_entries.ts";
import { isPublishedVersion, tryParseVersion } from "../../core/releases/version.ts";
import { resolveRequest } from "../../core/workspace/compiler_request.ts";
import { standingChoices } from "../../core/workspace/detect/remembered.ts";
import { compilerEntries, type EntryNeeds, packageEntries } from "../../core/workspace/needs.ts";
import { createSourceReader, readerAfterEdits, type SourceReader } from "../../core/workspace/source_reader.ts";
import { errorMessage } from "../../system/base/errors.ts";
import { isUnusable } from "../../system/base/expected_errors.ts";
import { stat } from "../../system/host/files/read.ts";
import { isInside } from "../../system/host/paths.ts";

/** Each kept entry, and the reason to show for it. */
export type Kept = Map<EntryKey, string>;

/** The compilers that gc keeps because they could not be downloaded again. */
export function alwaysKept(context: Context, compilers: Compiler[]): Kept {
  const kept: Kept = new Map();
  for (const compiler of compilers) {
    if (compiler.kind === "linked") {
      kept.set(compilerKey(compiler), compiler.linkedTo ? "linked build" : "copied build");
    }
  }
  const active = activeName(context);
  if (active !== undefined) kept.set(compilerKey({ name: active }), "active compiler");
  return kept;
}

/** Reads every known project as it is now, and brings `records` up to date with what each needs. */
export function findKept(context: Context, compilers: Compiler[], records: Records): Kept {
  const kept = alwaysKept(context, compilers);
  function keep(key: EntryKey, reason: string): void {
    if (!kept.has(key)) kept.set(key, reason);
  }
  /** A record names a compiler either as the pin spells it, or by its name in the cache. */
  function compilerFor(version: string): EntryKey {
    const spec = tryParseVersion(version);
    return compilerKey(spec && resolveRequest(context, { spec }, compilers) || { name: version });
  }

  for (const [file, needs] of [...records.projects]) {
    const now = followMovedHome(context, file);
    if (!records.projects.has(now)) records.projects.set(now, needs);
  }
  const readNeeds = needsDespiteEdits(context, compilers);
  for (const file of [...records.projects.keys()].sort()) {
    const now = readNeeds(file);
    const recorded = now.isComplete ? [] : records.projects.get(file) ?? [];
    const needs = [...new Set([...now.keys, ...recorded.filter(isValidNeed)])];
    records.projects.set(file, needs);
    for (const need of needs) {
      if (need.startsWith("compiler/")) keep(compilerFor(need.slice("compiler/".length)), `pinned by ${file}`);
      else keep(need, `needed by ${file}`);
    }
  }
  for (const { folder, version } of standingChoices(context)) keep(compilerFor(version), `chosen for ${folder}`);
  return kept;
}

/** Version 0.2.0 recorded an invalid pin too, and that could be a line from any file that `.roc-version` linked to. */
function isValidNeed(key: EntryKey): boolean {
  return !key.startsWith("compiler/") || isPublishedVersion(key.slice("compiler/".length));
}

/** During a trial, a project's files name the versions on trial. The project still needs the versions that it had. */
function needsDespiteEdits(context: Context, compilers: Compiler[]): (file: string) => EntryNeeds {
  const readNow = needsReader(context, compilers, createSourceReader);
  const journals = journalIds(context).flatMap((id) => readJournal(context, id) ?? []);
  if (journals.length === 0) return readNow;
  const undoing = reverseChanges(journals.flatMap(({ edits }) => edits.flatMap(({ changes }) => changes)))
    .filter(({ kind }) => kind !== "line");
  const readBefore = needsReader(context, compilers, () => readerAfterEdits(createSourceReader(), undoing));
  return (file) => {
    const { keys, isComplete } = combineNeeds([readNow(file), readBefore(file)]);
    // The trial can change its files again at any moment, so gc's earlier record of them is kept as well.
    return { keys, isComplete: isComplete && !journals.some(({ folder }) => isInside(file, folder)) };
  };
}

function combineNeeds(parts: EntryNeeds[]): EntryNeeds {
  return { keys: parts.flatMap(({ keys }) => keys), isComplete: parts.every(({ isComplete }) => isComplete) };
}

/** Returns a function that reads a project. One whose file is gone needs nothing. Each header is read once. */
function needsReader(
  context: Context,
  compilers: Compiler[],
  createReader: () => SourceReader,
): (file: string) => EntryNeeds {
  let reader = createReader();

  function attempt(file: string, read: () => EntryNeeds): EntryNeeds {
    try {
      const stats = stat(file);
      return stats?.isFile() ? read() : { keys: [], isComplete: !stats };
    } catch (error) {
      if (!isUnusable(error)) throw error;
      context.log.detail(`${file} keeps what it last needed: ${errorMessage(error)}`);
      return { keys: [], isComplete: false };
    }
  }

  return (file) => {
    // The limit on a graph's size is meant for one project, and not for all of them together.
    if (reader.graph.isTooLarge()) reader = createReader();
    return combineNeeds([
      attempt(file, () => compilerEntries(context, reader, file, compilers)),
      attempt(file, () => packageEntries(context, reader, file)),
    ]);
  };
}
