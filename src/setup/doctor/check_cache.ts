import { explain } from "../../base/errors.ts";
import { formatSize } from "../../base/units.ts";
import type { Context } from "../../cache/context.ts";
import { checkDatabase } from "../../cache/tracker.ts";
import { activeCompiler, checkPresent } from "../../compilers/installed.ts";
import { checkRuns } from "../../compilers/store.ts";
import { checkWritable } from "../../host/files/atomic.ts";
import { freeSpace, isFolder, lstat } from "../../host/files/read.ts";
import { path } from "../../host/paths.ts";
import { fault } from "./finding.ts";

/** About two compilers, unpacked. */
const LOW_SPACE = 500_000_000;

export async function checkCompiler(context: Context): Promise<string> {
  const active = activeCompiler(context);
  if (!active) throw fault("no compiler is active", "rocup use stable");
  await checkRuns(context, checkPresent(active).path).catch((error) => {
    const { message, hints } = explain(error);
    throw fault(message, "rocup cache verify --repair", ...hints);
  });
  return `${active.version} runs`;
}

export function checkCache({ layout: { root }, folders }: Context): string {
  let existing = root;
  while (!lstat(existing)) existing = path.dirname(existing);
  if (!isFolder(existing)) {
    throw fault(`${existing} is not a folder`, "move it away, or set ROCUP_CACHE_DIR");
  }
  checkWritable(existing);
  const free = freeSpace(existing) ?? Infinity;
  if (free < LOW_SPACE) throw fault(`only ${formatSize(free)} is free for ${root}`, "rocup cache gc --max-age 7d");
  const aside = folders.hiddenFromRoc ? "; with ROCUP_CACHE_DIR set, roc does not look there for packages" : "";
  return `${root} is writable${free < Infinity ? `, with ${formatSize(free)} free` : ""}${aside}`;
}

export function checkTracker(context: Context): string {
  const { database } = context.layout;
  const problem = checkDatabase(context);
  if (problem) throw fault(`${database} cannot be read: ${problem}`, "`rocup cache list` rebuilds it");
  return lstat(database) ? "it opens" : "none yet";
}
