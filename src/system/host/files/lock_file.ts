/**
 * A lock is a transaction on an empty SQLite file, which makes it the operating system's lock on every system and both
 * runtimes: it dies with its process, so there is never a stale one to break.
 *
 * Only SQLite opens these files, since closing any other descriptor of one would drop all this process's locks on it.
 */
import { errorMessage } from "../../base/errors.ts";
import { isUnreadable, isUnwritable, unless } from "../../base/expected_errors.ts";
import { path } from "../paths.ts";
import { type Database, databaseErrorKind, openDatabase } from "../sqlite.ts";
import { replaceWith } from "./atomic.ts";
import { shareLikeFolder } from "./permissions.ts";
import { readText, stat } from "./read.ts";
import { makeFolder, writeFile } from "./write.ts";

/** Held until it is closed; taken by someone else; or not to be had at all. */
export type LockAttempt = Database | "busy" | Error;

const SHARED = "BEGIN; SELECT count(*) FROM sqlite_master";
/** On a read-only file SQLite grants `BEGIN EXCLUSIVE` with a shared lock. A write, never committed, fails there. */
const EXCLUSIVE = "PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE; PRAGMA user_version = 1";

export function tryLock(file: string, exclusive: boolean, { repair = true } = {}): LockAttempt {
  try {
    makeFolder(path.dirname(file));
    return lockCurrentFile(file, exclusive ? EXCLUSIVE : SHARED);
  } catch (error) {
    const fault = databaseErrorKind(error);
    if (fault === "busy") return "busy";
    if (!repair || fault === "other") return new Error(errorMessage(error));
    if (fault === "corrupt") unless(isUnwritable, () => writeFile(file, "", { existing: "replace" }));
    else if (replaceIfIdle(file) === "busy") return "busy";
    return tryLock(file, exclusive, { repair: false });
  }
}

/** A lock on a file that has been replaced meanwhile excludes nobody, so it is taken again. */
function lockCurrentFile(file: string, statements: string): Database {
  const before = stat(file);
  const database = openDatabase(file);
  try {
    shareLikeFolder(file);
    database.exec(statements);
    if (stat(file)?.ino === before?.ino) return database;
  } catch (error) {
    database.close();
    throw error;
  }
  database.close();
  return lockCurrentFile(file, statements);
}

/**
 * Another user's file that this one cannot write is swapped for one that all can, at a moment when nobody holds it.
 * A shared lock keeps out those who would hold it alone, and Linux lists the others.
 */
function replaceIfIdle(file: string): "busy" | undefined {
  const held = tryLock(file, false, { repair: false });
  if (held === "busy") return "busy";
  if (held instanceof Error) return undefined;
  try {
    const inode = stat(file)?.ino;
    const holders = countHolders(inode);
    if (holders > 1 || stat(file)?.ino !== inode) return "busy";
    if (holders === 1) unless(isUnwritable, () => replaceWith(file, createShared));
    return undefined;
  } finally {
    held.close();
  }
}

function createShared(file: string): void {
  writeFile(file, "");
  shareLikeFolder(file);
}

/** How many processes, this one among them, hold a lock on a file. None, where the system does not say. */
function countHolders(inode: number | undefined): number {
  const rows = (unless(isUnreadable, () => readText("/proc/locks")) ?? "").split("\n").map((line) => line.split(/\s+/));
  return new Set(rows.filter((row) => row[5]?.endsWith(`:${inode}`)).map((row) => row[4])).size;
}
