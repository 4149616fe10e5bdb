/**
 * `package [A]`, `package [A] {}` and `package [A] { }` all read the same once they have an entry. So that removing it
 * gives back the very bytes, `add` notes what a plain removal would get wrong. Without the note, only spacing differs.
 */
import type { Context } from "../../../core/cache/context.ts";
import { shortName } from "../../../core/cache/layout.ts";
import {
  type AddedDependency,
  editEntries,
  type EntryChange,
  reverseChanges,
} from "../../../core/headers/edit_entries.ts";
import { parseHeader } from "../../../core/headers/header.ts";
import { isUnwritable, unless } from "../../../system/base/expected_errors.ts";
import { isRecord } from "../../../system/base/json.ts";
import { type Change, decodeText } from "../../../system/base/text.ts";
import { writeAtomically } from "../../../system/host/files/atomic.ts";
import { readJson, realPath } from "../../../system/host/files/read.ts";
import { removeIfAllowed } from "../../../system/host/files/write.ts";
import { path } from "../../../system/host/paths.ts";

export function textAfter(contents: Uint8Array, changes: EntryChange[]): string {
  return decodeText(editEntries(contents, changes) ?? contents).text;
}

/** A note is filed under the header that a plain removal leaves, and so applies to no other. */
function noteFile(context: Context, file: string, removed: string): string {
  const header = removed.slice(0, parseHeader(removed).record?.close.end);
  return path.join(context.layout.addedForms, `${shortName(`${realPath(file)}\n${header}`)}.json`);
}

/** `before` is the file without the entry that `change` has added. */
export function noteForm(context: Context, change: AddedDependency, before: Uint8Array): void {
  const original = decodeText(before).text;
  const removed = textAfter(before, [change, ...reverseChanges([change])]);
  const note = noteFile(context, change.file, removed);
  // A platform always gets one: it shows that the header did without a platform before.
  if (removed === original && !change.isPlatform) return removeIfAllowed(note);
  const headerEnd = parseHeader(removed).record?.close.end ?? 0;
  let [start, end, originalEnd] = [0, removed.length, original.length];
  while (end > 0 && originalEnd > 0 && removed[end - 1] === original[originalEnd - 1]) {
    [end, originalEnd] = [end - 1, originalEnd - 1];
  }
  while (start < Math.min(end, originalEnd, headerEnd) && removed[start] === original[start]) start++;
  const form = { start, found: removed.slice(start, end), insert: original.slice(start, originalEnd) };
  unless(isUnwritable, () => writeAtomically(note, JSON.stringify(form)));
}

/** What turns the text that a plain removal leaves into the text from before `add`. */
export function findNotedForm(context: Context, file: string, removed: string): Change | undefined {
  const json = readJson(noteFile(context, file, removed));
  if (!isRecord(json) || typeof json.start !== "number" || typeof json.found !== "string") return undefined;
  const { start, found, insert } = json;
  // In a shared cache another user can write a note, which must not put code into this one's file.
  const isSpacing = typeof insert === "string" && /^[\s,]*$/.test(insert);
  return isSpacing && removed.startsWith(found, start) ? { start, end: start + found.length, insert } : undefined;
}
