/**
 * Recording use without the database. A command leaves what it used in one small file, which never waits on anything;
 * the tracker folds these notes in when it next opens. A note is named for its contents and dated by its
 * modification time, so running the same project a thousand times leaves one file.
 */
import { utf8Bytes } from "../../system/base/bytes.ts";
import { diskAllows, isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { isRecord } from "../../system/base/json.ts";
import { seconds } from "../../system/base/units.ts";
import { listIfReadable, lstat, readJson } from "../../system/host/files/read.ts";
import { makeFolder, remove, touch, writeFile } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "./context.ts";
import { type EntryKey, shortName } from "./layout.ts";

export interface Note {
  file: string;
  time: number;
  entries: EntryKey[];
  projects: [file: string, needs: EntryKey[]][];
}

/** Writes down what the context has used since the last call. It never fails. */
export function saveUsage(context: Context): void {
  const { entries, projects, saved } = context.usage;
  if (entries.size + projects.size === 0) return;
  const text = noteText(context);
  const file = path.join(context.layout.notes, `${shortName(text)}.json`);
  for (const key of entries) saved.add(key);
  entries.clear();
  projects.clear();
  unless(isUnwritable, () => {
    const existing = lstat(file);
    if (existing?.size !== utf8Bytes(text).length) writeNote(file, text);
    else if (existing.mtimeMs > context.now() * 1000) return;
    if (diskAllows(() => touch(file, context.now()))) return;
    // Only its owner may set the time of a file, and in a shared cache that can be another user.
    remove(file);
    writeNote(file, text);
    touch(file, context.now());
  });
}

/** The note that `saveUsage` would write now. */
export function noteText({ usage: { entries, projects } }: Context): string {
  const sortedProjects = [...projects.keys()].sort().map((project) => [project, projects.get(project)?.toSorted()]);
  return JSON.stringify({ entries: [...entries].sort(), projects: sortedProjects });
}

function writeNote(file: string, text: string): void {
  makeFolder(path.dirname(file));
  try {
    writeFile(file, text, { existing: "replace" });
  } catch (error) {
    remove(file);
    throw error;
  }
}

/** A note that does not parse is still being written, or never will be finished; it is passed over. */
export function readNotes({ layout }: Context): Note[] {
  return listIfReadable(layout.notes).flatMap((child) => {
    const file = path.join(layout.notes, child.name);
    const note = child.isFile() && isNoteName(child.name) ? readJson(file) : undefined;
    const stats = lstat(file);
    if (!stats || !isRecord(note) || !isKeyList(note.entries) || !Array.isArray(note.projects)) return [];
    const projects = note.projects.filter((pair) => typeof pair?.[0] === "string" && isKeyList(pair[1]));
    return [{ file, time: seconds(stats.mtimeMs), entries: note.entries, projects }];
  });
}

export function isNoteName(name: string): boolean {
  return /^[0-9a-f]{16}\.json$/.test(name);
}

function isKeyList(value: unknown): value is EntryKey[] {
  return Array.isArray(value) && value.every((key) => typeof key === "string");
}
