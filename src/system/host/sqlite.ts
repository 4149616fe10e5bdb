import type { DatabaseSync } from "node:sqlite";
import { errorMessage } from "../base/errors.ts";
import { deno } from "./runtime/deno.ts";

export type Database = DatabaseSync;

let sqlite: { DatabaseSync: typeof DatabaseSync } | undefined;

/** Optional, before `openDatabase`: on Deno an import loads SQLite alone, without the rest of Node compatibility. */
export async function preloadSqlite(): Promise<void> {
  if (deno) sqlite ??= await import("node:sqlite");
}

/** SQLite is loaded on first use, so that launching a compiler never pays for it. */
export function openDatabase(file: string): Database {
  sqlite ??= process.getBuiltinModule("node:sqlite");
  return new sqlite.DatabaseSync(file);
}

/** Sorts SQLite's errors by their text, since the runtimes differ in the codes that they attach. */
export function databaseErrorKind(error: unknown): "busy" | "read-only" | "corrupt" | "other" {
  const message = errorMessage(error);
  if (/is locked|is busy/i.test(message)) return "busy";
  if (/readonly database/i.test(message)) return "read-only";
  return /not a database|malformed|corrupt|no such (table|column)|no column named|file format/i.test(message)
    ? "corrupt"
    : "other";
}
