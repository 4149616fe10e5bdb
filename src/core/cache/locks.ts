/**
 * Locks across processes and users.
 *
 * Adding to the cache shares the cache lock, and deleting holds it alone. The finer locks are only taken under it,
 * which is why gc may delete their files.
 */
import { diskAllows } from "../../system/base/expected_errors.ts";
import { sleep } from "../../system/base/sleep.ts";
import { checkWritable } from "../../system/host/files/atomic.ts";
import { tryLock } from "../../system/host/files/lock_file.ts";
import { path } from "../../system/host/paths.ts";
import { type Database, preloadSqlite } from "../../system/host/sqlite.ts";
import type { Context } from "./context.ts";
import { type EntryKey, shortName } from "./layout.ts";
import { saveUsage } from "./notes.ts";

type Work<T> = () => T | Promise<T>;

interface Lock {
  file: string;
  exclusive: boolean;
  /** Completes "Waiting for another rocup to finish". */
  activity: string;
}

const POLL_MILLISECONDS = 20;
/** Switching takes a few milliseconds; a wait that short is not worth a line. */
const POLLS_BEFORE_ANNOUNCING = 3;

/** Holds off gc while `work` adds or switches. What it used is recorded before gc can look. */
export function whileAdding<T>(context: Context, work: Work<T>): Promise<T> {
  return withLock(context, cacheLock(context, false), async () => {
    try {
      return await work();
    } finally {
      saveUsage(context);
    }
  });
}

export function whileDeleting<T>(context: Context, work: Work<T>): Promise<T> {
  return withLock(context, cacheLock(context, true), work);
}

/** As `whileDeleting`, but does nothing if the cache is in use or cannot be locked. */
export async function ifCacheIsIdle<T>(context: Context, work: Work<T>): Promise<T | undefined> {
  const held = tryLock(cacheLock(context, true).file, true);
  return held === "busy" || held instanceof Error ? undefined : await holding(held, work);
}

/** Lets one process at a time download an entry. */
export function whileDownloading<T>(context: Context, key: EntryKey, work: Work<T>): Promise<T> {
  const file = path.join(context.layout.locks, `${shortName(key)}.lock`);
  return withLock(context, { file, exclusive: true, activity: `downloading ${key.replace("/", " ")}` }, work);
}

export function whileSwitching<T>(context: Context, work: Work<T>): Promise<T> {
  const file = path.join(context.layout.locks, "switch.lock");
  return withLock(context, { file, exclusive: true, activity: "switching compilers" }, work);
}

/** Changing a setting reads the whole file and writes it back, so two at once would lose one change. */
export function whileConfiguring<T>(context: Context, work: Work<T>): Promise<T> {
  const file = path.join(context.layout.locks, "settings.lock");
  return withLock(context, { file, exclusive: true, activity: "changing a setting" }, work);
}

function cacheLock({ layout }: Context, exclusive: boolean): Lock {
  const activity = exclusive ? "using the cache" : "cleaning the cache";
  return { file: path.join(layout.locks, "cache.lock"), exclusive, activity };
}

/** The contexts that have had to work without locks. */
const unlocked = new WeakSet<Context>();

/** Whether holding the cache lock really keeps other processes out. */
export function locksWork(context: Context): boolean {
  return !unlocked.has(context);
}

async function withLock<T>(context: Context, lock: Lock, work: Work<T>): Promise<T> {
  await preloadSqlite();
  let held = tryLock(lock.file, lock.exclusive);
  for (let polls = 1; held === "busy"; polls++) {
    if (polls === POLLS_BEFORE_ANNOUNCING) context.log.note(`Waiting for another rocup to finish ${lock.activity}`);
    await sleep(POLL_MILLISECONDS * (0.5 + Math.random()));
    held = tryLock(lock.file, lock.exclusive);
  }
  if (!(held instanceof Error)) return await holding(held, work);
  // A read-only cache needs no locks, and any attempt to write to it will say what is wrong.
  const { locks, root } = context.layout;
  const writable = [locks, root].some((folder) => diskAllows(() => checkWritable(folder)));
  if (writable && locksWork(context)) {
    context.log.warn(`going on without locks, which do not work in ${locks}: ${held.message}`, {
      hints: [
        "run one rocup at a time, or set ROCUP_CACHE_DIR to a folder on a local disk",
        "`rocup doctor` says if the cause is who owns the files",
      ],
    });
  }
  unlocked.add(context);
  return await work();
}

async function holding<T>(held: Database, work: Work<T>): Promise<T> {
  try {
    return await work();
  } finally {
    held.close();
  }
}
