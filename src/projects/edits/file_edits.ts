/** Working out edits of the user's files, making them, and taking them back. */
import { sameBytes } from "../../base/bytes.ts";
import { type Contents, editEntries, type EntryChange, reverseChanges } from "../../headers/edit_entries.ts";
import { checkWritable, rewriteUserFile } from "../../host/files/atomic.ts";
import { readBytes, realPath } from "../../host/files/read.ts";
import { remove } from "../../host/files/write.ts";
import { path } from "../../host/paths.ts";
import type { FileEdit } from "./journal.ts";

/** Leaves out the files that would not change. Throws if any other cannot be written. */
export function planEdits(changes: EntryChange[]): FileEdit[] {
  // Two names for one file are edited once.
  const byFile = Map.groupBy(changes, ({ file }) => realPath(file) ?? file);
  return [...byFile.values()].flatMap((own): FileEdit[] => {
    const file = own[0]?.file ?? "";
    const before = readBytes(file);
    const after = editEntries(before, own);
    if (sameBytes(before, after)) return [];
    if (before) checkWritable(file);
    checkWritable(path.dirname(realPath(file) ?? file));
    return [{ file, before, after, changes: own }];
  });
}

export function makeEdits(edits: FileEdit[]): void {
  for (const { file, after } of edits) setContents(file, after);
}

/** Returns the files that it put back. In one that the user has saved since, only rocup's own entries go back. */
export function undoEdits(edits: FileEdit[]): string[] {
  const restored: string[] = [];
  for (const { file, before, after, changes } of edits) {
    const now = readBytes(file);
    if (sameBytes(now, before)) continue;
    const undone = sameBytes(now, after) ? before : editEntries(now, reverseChanges(changes));
    if (sameBytes(now, undone)) continue;
    setContents(file, undone);
    restored.push(file);
  }
  return restored;
}

function setContents(file: string, contents: Contents): void {
  if (contents) rewriteUserFile(file, contents);
  else remove(file);
}
