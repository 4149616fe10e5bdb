import type { Context } from "../../core/cache/context.ts";
import { describeSymlink, hintToRemoveSymlink } from "../../core/cache/symlinks.ts";
import { checkDatabase } from "../../core/cache/tracker.ts";
import { findProblems } from "../../core/compilers/health.ts";
import { activeCompiler, asStored, checkPresent } from "../../core/compilers/installed.ts";
import { checkRuns } from "../../core/compilers/store.ts";
import { surveyStore } from "../../core/compilers/survey.ts";
import { explain, type RocupError } from "../../system/base/errors.ts";
import { isUnreadable } from "../../system/base/expected_errors.ts";
import { formatSize } from "../../system/base/units.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { freeSpace, lstat } from "../../system/host/files/read.ts";
import { findPlainlyDamaged } from "../verify/verify.ts";
import { findFolderFaults, nearestExisting } from "./check_folders.ts";
import { fault } from "./finding.ts";

/** About two compilers, unpacked. */
const LOW_SPACE = 500_000_000;
const MOST_LABELS = 5;

export async function checkCompiler(context: Context): Promise<string> {
  const active = activeCompiler(context);
  if (!active) {
    const { name } = surveyStore(context).active ?? {};
    if (name === undefined) throw fault("no compiler is active", "rocup use stable");
    throw fault(`no compiler is active: ${name} has lost its link or its files`, commandHint`rocup use ${name}`);
  }
  const [problem] = await findProblems(context, asStored(checkPresent(active)), "sizes");
  if (problem) throw fault(`the compiler does not run as it is: ${problem}`, commandHint`rocup use ${active.name}`);
  await checkRuns(context, active.path).catch((error) => {
    const { message, hints } = explain(error);
    throw fault(message, "rocup cache verify --repair", ...hints);
  });
  return `${active.version} runs`;
}

export async function checkCache(context: Context): Promise<string> {
  const { layout: { root }, folders } = context;
  const faults = await findFolderFaults(context);
  const free = freeSpace(nearestExisting(root)) ?? Infinity;
  if (free < LOW_SPACE) {
    faults.push(fault(`only ${formatSize(free)} is free for ${root}`, "rocup cache gc --max-age 7d"));
  }
  faults.push(...await damageFaults(context));
  if (faults.length > 0) throw new AggregateError(faults);
  const aside = folders.hiddenFromRoc ? "; with ROCUP_CACHE_DIR set, roc does not look there for packages" : "";
  return `${root} is writable${free < Infinity ? `, with ${formatSize(free)} free` : ""}${aside}`;
}

/** The active compiler has a check of its own. */
async function damageFaults(context: Context): Promise<RocupError[]> {
  const active = activeCompiler(context);
  // A folder that cannot be read has its own finding.
  const found = await findPlainlyDamaged(context).catch((error) => isUnreadable(error) ? [] : Promise.reject(error));
  const linked = found.flatMap(({ label, symlinks }) =>
    symlinks.map((link) =>
      fault(`${label} is not the published package: ${describeSymlink(link)}`, hintToRemoveSymlink(link))
    )
  );
  const damaged = found.filter(({ path, symlinks }) => path !== active?.folder && symlinks.length === 0);
  if (damaged.length === 0) return linked;
  const labels = damaged.slice(0, MOST_LABELS).map(({ label }) => label).join(", ");
  const more = damaged.length > MOST_LABELS ? ` and ${damaged.length - MOST_LABELS} more` : "";
  return [...linked, fault(`found damage in ${labels}${more}`, "rocup cache verify --repair")];
}

export function checkTracker(context: Context): string {
  const { database } = context.layout;
  const problem = checkDatabase(context);
  if (problem) throw fault(`${database} cannot be read: ${problem}`, "`rocup cache list` rebuilds it");
  return lstat(database) ? "it opens" : "none yet";
}
