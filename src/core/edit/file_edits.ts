/** Working out edits of the user's files, making them, and taking them back. */
import { sameBytes } from "../../system/base/bytes.ts";
import { RocupError } from "../../system/base/errors.ts";
import type { Log } from "../../system/base/log.ts";
import { decodeText } from "../../system/base/text.ts";
import { checkWritable, rewriteUserFile } from "../../system/host/files/atomic.ts";
import { isHalfOverwritten, isMountPoint } from "../../system/host/files/mounts.ts";
import { readBytes, realPath, stat } from "../../system/host/files/read.ts";
import { remove } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import { type Contents, editEntries, type EntryChange, isApplicable, reverseChanges } from "../headers/edit_entries.ts";
import { refuseStrayLink } from "../headers/version_file.ts";
import type { FileEdit } from "./journal.ts";

const MAX_WRITE_ATTEMPTS = 20;

/** Leaves out the files that would not change. Throws if any other cannot be written. */
export function planEdits(changes: EntryChange[]): FileEdit[] {
  // A file with two names is edited once.
  const byFile = Map.groupBy(changes, ({ file }) => realPath(file) ?? file);
  return [...byFile.values()].flatMap((own): FileEdit[] => {
    const file = own[0]?.file ?? "";
    refuseStrayLink(file);
    const before = readBytes(file);
    const after = editEntries(before, own);
    if (sameBytes(before, after)) return [];
    if (before) checkWritable(file);
    if (!isMountPoint(file)) checkWritable(path.dirname(realPath(file) ?? file));
    return [{ file, before, after, changes: own }];
  });
}

/** For changes that were worked out before a download or a trial, during which the user may have saved the file. */
export function requireStillApplicable(changes: EntryChange[], outcome: Outcome, read = readBytes): void {
  const stale = changes.find((change) => !isApplicable(read(change.file), change));
  if (stale) throw changedMeanwhile(stale, outcome);
}

/** What would have happened, in words that follow "nothing was". */
type Outcome = "upgraded" | "pinned" | "added" | "removed" | "changed";

function changedMeanwhile(stale: EntryChange, outcome: Outcome): RocupError {
  const from = stale.kind === "add" ? undefined : stale.from;
  const how = from === undefined ? "" : `, and its ${stale.kind === "pin" ? "pin" : "entry"} is no longer ${from}`;
  return new RocupError(`${stale.file} was changed meanwhile${how}`, {
    hints: [`your edit is kept, and nothing was ${outcome}; run it again`],
  });
}

/**
 * Makes the edits, and gives each its `stamp`. If the user has saved a file since it was planned, that save is kept.
 */
export function makeEdits(edits: FileEdit[]): void {
  for (const edit of edits) {
    const { file, before, after, changes } = edit;
    updateFile(file, (now) => {
      if (sameBytes(now, before)) return after;
      const stale = changes.find((change) => isApplicable(before, change) && !isApplicable(now, change));
      if (stale) throw changedMeanwhile(stale, "changed");
      return editEntries(now, changes);
    });
    edit.stamp = stampOf(file);
  }
}

/**
 * Makes an edit again if another program has put its old value back, as `git stash` does to a file that rocup has just
 * written. Otherwise only the files that were written after that moment would have the edit.
 */
export function repeatRevertedEdits(edits: FileEdit[]): void {
  function isReverted({ file, after, changes }: FileEdit): boolean {
    const now = readBytes(file);
    return changes.some((change) => isApplicable(now, change) && !isApplicable(after, change));
  }
  for (let attempt = 0;; attempt++) {
    const reverted = edits.filter(isReverted);
    if (!reverted[0]) return;
    if (attempt === MAX_WRITE_ATTEMPTS) throw keepsChanging(reverted[0].file);
    makeEdits(reverted);
  }
}

/** Returns the files that it restored. In a file that was saved since, only rocup's own entries are changed back. */
export function undoEdits(log: Log, edits: FileEdit[]): string[] {
  const restored: string[] = [];
  for (const edit of edits) {
    const { file, before, changes } = edit;
    if (sameBytes(readBytes(file), before)) continue;
    const undo = (now: Contents): Contents => isOwnWork(edit, now) ? before : editEntries(now, reverseChanges(changes));
    if (updateFile(file, undo)) restored.push(file);
    warnOfLostValues(log, changes, readBytes(file));
  }
  return restored;
}

export function holdsNewValue(contents: Contents, change: EntryChange): boolean {
  return reverseChanges([change]).every((reversed) => isApplicable(contents, reversed));
}

export function stampOf(file: string): string | undefined {
  const stats = stat(file);
  return stats && `${stats.size} ${Math.floor(stats.mtimeMs)}`;
}

/** Whether the file holds only what rocup wrote: all of it, or for one that is written in place, a part. */
function isOwnWork({ file, before, after }: FileEdit, now: Contents): boolean {
  if (sameBytes(now, after)) return true;
  if (!now || !before || !after || !isMountPoint(file)) return false;
  return isHalfOverwritten(now, before, after) || isHalfOverwritten(now, after, before);
}

function warnOfLostValues(log: Log, changes: EntryChange[], contents: Contents): void {
  const text = contents ? decodeText(contents).text : "";
  for (const change of changes) {
    if (change.kind === "add" || change.from === undefined || text.includes(change.from)) continue;
    const what = contents ? "edited" : "moved or deleted";
    log.warn(`${change.file} was ${what} meanwhile, so its ${entryLabel(change)} was not put back`, {
      hints: [`check that entry; before rocup changed it, it was ${change.from}`],
    });
  }
}

export function entryLabel(change: EntryChange): string {
  return change.kind === "line" ? `line ${change.line}` : change.kind === "pin" ? "pin" : `\`${change.name}\``;
}

/** Writing a file takes long enough for an editor to save it meanwhile. The update then starts again from that save. */
function updateFile(file: string, update: (now: Contents) => Contents): boolean {
  for (let attempt = 0; attempt < MAX_WRITE_ATTEMPTS; attempt++) {
    const now = readBytes(file);
    const updated = update(now);
    if (sameBytes(now, updated)) return false;
    if (!updated) remove(file);
    if (!updated || rewriteUserFile(file, updated, () => sameBytes(readBytes(file), now))) return true;
  }
  throw keepsChanging(file);
}

function keepsChanging(file: string): RocupError {
  return new RocupError(`another program keeps writing to ${file}`, { hints: ["stop that program, and try again"] });
}
