/**
 * The record of an edit that is under way, written before any of the user's files changes, so that it can be undone
 * after a kill. It lies in the cache, since a cloned project must not be able to bring one of its own.
 */
import { latin1Bytes, latin1Text } from "../../base/bytes.ts";
import { isRecord } from "../../base/json.ts";
import { DAY, seconds } from "../../base/units.ts";
import type { Context } from "../../cache/context.ts";
import type { Contents, EntryChange } from "../../headers/edit_entries.ts";
import { randomId, writeAtomically } from "../../host/files/atomic.ts";
import { tryLock } from "../../host/files/lock_file.ts";
import { userId } from "../../host/files/permissions.ts";
import { listFolder, lstat, readJson } from "../../host/files/read.ts";
import { remove, removeIfAllowed } from "../../host/files/write.ts";
import { path } from "../../host/paths.ts";
import { journalFolder, journalIds } from "./journal_folder.ts";

export interface FileEdit {
  file: string;
  before: Contents;
  after: Contents;
  changes: EntryChange[];
}

export interface JournalEntry {
  folder: string;
  /** Completes "an interrupted": `rocup upgrade`. */
  command: string;
  edits: FileEdit[];
  /** When its folder was first found to be gone. */
  missingSince?: number;
}

export interface Journal {
  id: string;
  write(entry: JournalEntry): void;
  /** The edit is over, either way. */
  discard(): void;
  /** Leaves the record for a later command. */
  release(): void;
}

/** Takes a journal for this process; undefined while a living one has it. No id is used twice, so its lock can go. */
export function claimJournal(context: Context, id: string = randomId()): Journal | undefined {
  const base = path.join(journalFolder(context), id);
  const lock = tryLock(`${base}.lock`, true);
  if (lock instanceof Error) throw lock;
  if (lock === "busy") return undefined;
  const release = (): void => lock.isOpen ? lock.close() : undefined;
  return {
    id,
    write(entry) {
      const text = JSON.stringify(entry, function (this: Record<string, unknown>, key, value) {
        const original = this[key];
        return original instanceof Uint8Array ? latin1Text(original) : value;
      });
      writeAtomically(`${base}.json`, text, 0o600);
    },
    discard() {
      remove(`${base}.json`);
      release();
      removeIfAllowed(`${base}.lock`);
    },
    release,
  };
}

export function readJournal(context: Context, id: string): JournalEntry | undefined {
  const file = path.join(journalFolder(context), `${id}.json`);
  // In a shared cache, what another user wrote must not say which files to change.
  const json = userId() === undefined || lstat(file)?.uid === userId() ? readJson(file) : undefined;
  if (!isRecord(json) || typeof json.folder !== "string" || !Array.isArray(json.edits)) return undefined;
  const bytes = (text: unknown): Contents => typeof text === "string" ? latin1Bytes(text) : undefined;
  const edits = json.edits.map((edit) => ({ ...edit, before: bytes(edit.before), after: bytes(edit.after) }));
  const missingSince = typeof json.missingSince === "number" ? json.missingSince : undefined;
  return { folder: json.folder, command: String(json.command), edits, missingSince };
}

/** Deletes what kills have left that is no journal. Only age shows that nobody is about to use it. */
export function sweepJournals(context: Context): void {
  const ids = journalIds(context);
  for (const { name } of listFolder(journalFolder(context))) {
    const file = path.join(journalFolder(context), name);
    const isOld = context.now() - seconds(lstat(file)?.mtimeMs ?? Infinity) > DAY;
    if (isOld && !ids.includes(name.slice(0, 16))) removeIfAllowed(file);
  }
}
