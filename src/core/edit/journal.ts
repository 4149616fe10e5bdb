/**
 * The record of an edit that is under way, written before any of the user's files changes, so that it can be undone
 * after a kill. It lies in the cache, since a cloned project must not be able to bring one of its own.
 */
import { latin1Bytes, latin1Text } from "../../system/base/bytes.ts";
import { isRecord } from "../../system/base/json.ts";
import { DAY, seconds } from "../../system/base/units.ts";
import { randomId, writeDurably } from "../../system/host/files/atomic.ts";
import { tryLock } from "../../system/host/files/lock_file.ts";
import { userId } from "../../system/host/files/permissions.ts";
import { listFolder, lstat, readJson } from "../../system/host/files/read.ts";
import { remove, removeIfAllowed } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import type { Contents, EntryChange } from "../headers/edit_entries.ts";
import { journalIds } from "./journal_ids.ts";

export interface FileEdit {
  file: string;
  before: Contents;
  after: Contents;
  changes: EntryChange[];
  /** The file's size and time once rocup had written it. They show whether anything has written the file since. */
  stamp?: string;
}

export interface JournalEntry {
  folder: string;
  /** Completes "an interrupted": `rocup upgrade`. */
  command: string;
  edits: FileEdit[];
  /** The files are changed only while the user's command runs. */
  isTrial?: boolean;
  /** When its folder was first found to be gone. */
  missingSince?: number;
}

export interface Journal {
  id: string;
  write(entry: JournalEntry): void;
  /** When the journal was last written, in milliseconds. */
  writtenAt(): number;
  /** The edit is over, either way. */
  discard(): void;
  /** Leaves the record for a later command. */
  release(): void;
}

/** Takes a journal for this process. Undefined while another living process has it. */
export function claimJournal(context: Context, id: string = randomId()): Journal | undefined {
  const base = path.join(context.layout.edits, id);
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
      // It has to be on the disk before the user's file is, or a power cut could leave the edit without its undo.
      writeDurably(`${base}.json`, text, 0o600);
    },
    writtenAt: () => lstat(`${base}.json`)?.mtimeMs ?? 0,
    discard() {
      remove(`${base}.json`);
      release();
      // No id is used twice, so nobody can be waiting for this lock.
      removeIfAllowed(`${base}.lock`);
    },
    release,
  };
}

export function readJournal(context: Context, id: string): JournalEntry | undefined {
  const file = path.join(context.layout.edits, `${id}.json`);
  // In a shared cache, what another user wrote must not say which files to change.
  const json = userId() === undefined || lstat(file)?.uid === userId() ? readJson(file) : undefined;
  if (!isRecord(json) || typeof json.folder !== "string" || !Array.isArray(json.edits)) return undefined;
  const bytes = (text: unknown): Contents => typeof text === "string" ? latin1Bytes(text) : undefined;
  const edits = json.edits.map((edit): FileEdit => ({
    file: edit.file,
    before: bytes(edit.before),
    after: bytes(edit.after),
    changes: (edit.changes ?? []).map(withKind),
    stamp: edit.stamp,
  }));
  const missingSince = typeof json.missingSince === "number" ? json.missingSince : undefined;
  return { folder: json.folder, command: String(json.command), edits, isTrial: json.isTrial === true, missingSince };
}

/** rocup 0.2.0 stored a change without its `kind`, which follows from the fields that it has. */
function withKind(change: Record<string, unknown>): Record<string, unknown> {
  const { line, name, from, to } = change;
  if (line !== undefined) return { ...change, kind: "line" };
  if (name === undefined) return { ...change, kind: "pin" };
  return { ...change, kind: from === undefined ? "add" : to === undefined ? "remove" : "replace" };
}

/** Deletes the locks and temporary files of killed edits. A young one may belong to an edit that is just starting. */
export function sweepJournals(context: Context): void {
  const ids = journalIds(context);
  for (const { name } of listFolder(context.layout.edits)) {
    const file = path.join(context.layout.edits, name);
    const isOld = context.now() - seconds(lstat(file)?.mtimeMs ?? Infinity) > DAY;
    if (isOld && !ids.includes(name.slice(0, 16))) removeIfAllowed(file);
  }
}
