/**
 * The tracker: each entry's size and last use, and the projects that rocup knows, in SQLite.
 *
 * The disk is the truth and this only a memory of it, so no fault here stops a command. A corrupt database is started
 * afresh, a busy one is read through a copy, and a write that fails is dropped: its notes stay for the next time.
 * There is no WAL, which network file systems cannot share and a read-only cache cannot open.
 */
import { errorMessage } from "../../system/base/errors.ts";
import { isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { seconds } from "../../system/base/units.ts";
import { replaceWith, temporaryPath } from "../../system/host/files/atomic.ts";
import { shareLikeFolder, userId } from "../../system/host/files/permissions.ts";
import { lstat } from "../../system/host/files/read.ts";
import { copyFile, makeFolder, remove, removeIfAllowed } from "../../system/host/files/write.ts";
import { type Database, databaseErrorKind, openDatabase } from "../../system/host/sqlite.ts";
import type { Context } from "./context.ts";
import type { EntryKey } from "./layout.ts";
import { type Note, readNotes } from "./notes.ts";

/** Times are whole seconds since 1970. */
export interface EntryRecord {
  bytes: number;
  /** What the entry looked like when `bytes` was measured; empty if it never was. */
  shape: string;
  lastUsed: number;
  firstSeen: number;
}

interface Tables {
  entries: Map<EntryKey, Readonly<EntryRecord>>;
  /** Each project's file, and what it needed when last read. */
  projects: Map<string, readonly EntryKey[]>;
}

export interface Records extends Tables {
  /** The database as it was read. Only differences from this are written, so other processes' rows survive. */
  stored: Tables;
  /** The notes that are folded into the above, to be deleted once that is written. */
  notes: Note[];
  /** Why the database could not be read, if it is there. The projects that it held are then unknown. */
  lostBecause?: string;
}

/**
 * Append only, and only add: tables, or columns with a default. An older rocup names the columns that it knows,
 * so it can go on using a newer database.
 */
const MIGRATIONS = [
  `CREATE TABLE entries (
     key TEXT PRIMARY KEY, bytes INTEGER NOT NULL, shape TEXT NOT NULL,
     last_used INTEGER NOT NULL, first_seen INTEGER NOT NULL
   ) WITHOUT ROWID;
   CREATE TABLE projects (file TEXT PRIMARY KEY, needs TEXT NOT NULL) WITHOUT ROWID;`,
];

/** Another rocup's batch takes far less; anything that holds on longer is not worth waiting for. */
const BUSY_MILLISECONDS = 250;

/** All that is known, from the database and the notes. Changes nothing. */
export function readRecords(context: Context): Records {
  // The notes are read first. If another process moves one into the database meanwhile, it is found there.
  const notes = readNotes(context);
  const { lostBecause, ...stored } = readDatabase(context);
  const records = { entries: new Map(stored.entries), projects: new Map(stored.projects), stored, notes, lostBecause };
  for (const { time, entries, projects } of notes) {
    for (const key of entries) {
      const known = records.entries.get(key) ?? { bytes: 0, shape: "", lastUsed: time, firstSeen: time };
      const times = { lastUsed: Math.max(known.lastUsed, time), firstSeen: Math.min(known.firstSeen, time) };
      records.entries.set(key, { ...known, ...times });
    }
    for (const [file, needs] of projects) {
      records.projects.set(file, [...new Set([...records.projects.get(file) ?? [], ...needs])]);
    }
  }
  return records;
}

function emptyTables(): Tables {
  return { entries: new Map(), projects: new Map() };
}

function readDatabase({ layout, log }: Context): Tables & Pick<Records, "lostBecause"> {
  const copy = temporaryPath(layout.state);
  try {
    const size = lstat(layout.database)?.size;
    if (!size) return { ...emptyTables(), lostBecause: size === 0 ? "it is empty" : undefined };
    try {
      return withDatabase(layout.database, readTables);
    } catch (error) {
      if (databaseErrorKind(error) !== "busy") throw error;
      // Another program holds it, and without its projects gc would delete what they need.
      copyFile(layout.database, copy);
      return withDatabase(copy, readTables);
    }
  } catch (error) {
    log.detail(`going on without ${layout.database}: ${errorMessage(error)}`);
    return { ...emptyTables(), lostBecause: errorMessage(error) };
  } finally {
    removeIfAllowed(copy);
  }
}

function readTables(database: Database): Tables {
  const tables = emptyTables();
  for (const row of database.prepare("SELECT key, bytes, shape, last_used, first_seen FROM entries").all()) {
    tables.entries.set(row.key as EntryKey, {
      bytes: Number(row.bytes) || 0,
      shape: String(row.shape),
      lastUsed: Number(row.last_used) || 0,
      firstSeen: Number(row.first_seen) || 0,
    });
  }
  for (const row of database.prepare("SELECT file, needs FROM projects").all()) {
    tables.projects.set(String(row.file), String(row.needs).split("\n").filter(Boolean) as EntryKey[]);
  }
  return tables;
}

/** Writes what has changed in `records` as one transaction. */
export function writeRecords({ layout, log }: Context, records: Records): void {
  const write = (before: Tables): void =>
    withDatabase(layout.database, (database) => {
      writeTables(database, before, records);
      shareLikeFolder(layout.database);
    });
  try {
    makeFolder(layout.state);
    try {
      writeAsAnyUser(layout.database, () => write(records.stored));
    } catch (error) {
      if (databaseErrorKind(error) !== "corrupt") throw error;
      for (const ending of ["-journal", ""]) remove(layout.database + ending);
      write(emptyTables());
      log.warn(`${layout.database} was damaged and has been started afresh, so gc has forgotten your projects`, {
        hints: ["run `rocup sync` in each project whose compiler and packages should be kept"],
      });
    }
    for (const { file, time } of records.notes) {
      // A launch takes no lock, and may have touched the note again since it was read.
      if (seconds(lstat(file)?.mtimeMs ?? 0) === time) remove(file);
    }
  } catch (error) {
    log.detail(`cannot update ${layout.database}: ${errorMessage(error)}`);
    // A full disk leaves a new database empty.
    unless(
      isUnwritable,
      () => databaseErrorKind(error) !== "busy" && lstat(layout.database)?.size === 0 && remove(layout.database),
    );
  }
}

/** Another user's database that this one cannot write is swapped for a copy of its own. */
function writeAsAnyUser(file: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    if (databaseErrorKind(error) !== "read-only" || lstat(file)?.uid === (userId() ?? 0)) throw error;
    replaceWith(file, (temporary) => copyFile(file, temporary));
    write();
  }
}

function writeTables(database: Database, before: Tables, after: Tables): void {
  // By default, SQLite leaves the text of a deleted row in the database file.
  database.exec("PRAGMA secure_delete = ON");
  database.exec("BEGIN IMMEDIATE");
  const version = Number(database.prepare("PRAGMA user_version").get()?.user_version);
  for (const migration of MIGRATIONS.slice(version)) database.exec(migration);
  if (version < MIGRATIONS.length) database.exec(`PRAGMA user_version = ${MIGRATIONS.length}`);

  const dropEntry = database.prepare("DELETE FROM entries WHERE key = ?");
  for (const key of before.entries.keys()) if (!after.entries.has(key)) dropEntry.run(key);
  const dropProject = database.prepare("DELETE FROM projects WHERE file = ?");
  for (const file of before.projects.keys()) if (!after.projects.has(file)) dropProject.run(file);

  // A last use never moves back, whatever the clock does.
  const putEntry = database.prepare(
    `INSERT INTO entries (key, bytes, shape, last_used, first_seen) VALUES (?, ?, ?, ?, ?) ON CONFLICT (key)
     DO UPDATE SET bytes = excluded.bytes, shape = excluded.shape, last_used = max(last_used, excluded.last_used)`,
  );
  for (const [key, record] of after.entries) {
    if (record === before.entries.get(key)) continue;
    putEntry.run(key, record.bytes, record.shape, record.lastUsed, record.firstSeen);
  }
  const putProject = database.prepare(
    "INSERT INTO projects (file, needs) VALUES (?, ?) ON CONFLICT (file) DO UPDATE SET needs = excluded.needs",
  );
  for (const [file, needs] of after.projects) {
    if (needs !== before.projects.get(file)) putProject.run(file, needs.join("\n"));
  }
  database.exec("COMMIT");
}

/** What is wrong with the database, if anything. */
export function checkDatabase({ layout }: Context): string | undefined {
  if (!lstat(layout.database)?.size) return undefined;
  try {
    withDatabase(layout.database, readTables);
    return undefined;
  } catch (error) {
    return databaseErrorKind(error) === "busy" ? undefined : errorMessage(error);
  }
}

function withDatabase<T>(file: string, work: (database: Database) => T): T {
  const database = openDatabase(file);
  try {
    database.exec(`PRAGMA busy_timeout = ${BUSY_MILLISECONDS}`);
    return work(database);
  } finally {
    database.close();
  }
}
