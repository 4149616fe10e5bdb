/** Working out edits of the user's files, making them, and taking them back. */
import { sameBytes } from "../../system/base/bytes.ts";
import { RocupError } from "../../system/base/errors.ts";
import type { Log } from "../../system/base/log.ts";
import { decodeText } from "../../system/base/text.ts";
import { checkWritable, rewriteUserFile } from "../../system/host/files/atomic.ts";
import { isHalfOverwritten, isMountPoint } from "../../system/host/files/mounts.ts";
import { readBytes, realPath } from "../../system/host/files/read.ts";
import { remove } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import { type Contents, editEntries, type EntryChange, isApplicable, reverseChanges } from "../headers/edit_entries.ts";
import { refuseStrayLink } from "../headers/version_file.ts";
import type { FileEdit } from "./journal.ts";

/** Leaves out the files that would not change. Throws if any other cannot be written. */
export function planEdits(changes: EntryChange[]): FileEdit[] {
  // Two names for one file are edited once.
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
export function requireStillApplicable(changes: EntryChange[], outcome: Outcome): void {
  const stale = changes.find((change) => !isApplicable(readBytes(change.file), change));
  if (stale) throw changedMeanwhile(stale, outcome);
}

/** What would have happened, in words that follow "nothing was". */
type Outcome = "upgraded" | "pinned" | "added" | "removed" | "changed";

export function changedMeanwhile(stale: EntryChange, outcome: Outcome): RocupError {
  const from = stale.kind === "add" ? undefined : stale.from;
  const how = from === undefined ? "" : `, and its ${stale.kind === "pin" ? "pin" : "entry"} is no longer ${from}`;
  return new RocupError(`${stale.file} was changed meanwhile${how}`, {
    hints: [`your edit is kept, and nothing was ${outcome}; run it again`],
  });
}

export function makeEdits(edits: FileEdit[]): void {
  for (const { file, after } of edits) setContents(file, after);
}

/** Returns the files that it put back. In one that the user has saved since, only rocup's own entries go back. */
export function undoEdits(log: Log, edits: FileEdit[]): string[] {
  const restored: string[] = [];
  for (const edit of edits) {
    const { file, before, changes } = edit;
    const now = readBytes(file);
    if (sameBytes(now, before)) continue;
    const undone = isOwnWork(edit, now) ? before : editEntries(now, reverseChanges(changes));
    warnOfLostValues(log, changes, undone);
    if (sameBytes(now, undone)) continue;
    setContents(file, undone);
    restored.push(file);
  }
  return restored;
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
    const part = change.kind === "line" ? `line ${change.line}` : `\`${change.kind === "pin" ? "roc" : change.name}\``;
    log.warn(
      `${change.file} was ${contents ? "edited" : "moved or deleted"} meanwhile, so its ${part} was not put back`,
      {
        hints: [`check that entry; before rocup changed it, it was ${change.from}`],
      },
    );
  }
}

function setContents(file: string, contents: Contents): void {
  if (contents) rewriteUserFile(file, contents);
  else remove(file);
}
