/** Bringing the store's links back in line with its trees. */
import { errorMessage } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding, whileSwitching } from "../cache/locks.ts";
import { randomId } from "../host/files/atomic.ts";
import { writeLink } from "../host/files/links.ts";
import { lstat } from "../host/files/read.ts";
import { linkOrCopy, makeFolder, remove } from "../host/files/write.ts";
import { path } from "../host/paths.ts";
import { syncBinFolder } from "../launcher/bin_folder.ts";
import { matches } from "../releases/identity.ts";
import type { VersionSpec } from "../releases/version.ts";
import { activateNewest } from "./active.ts";
import {
  activeCompiler,
  activeName,
  type Compiler,
  findInstalled,
  linkedTree,
  linkNames,
  linkToTree,
  listInstalled,
} from "./installed.ts";
import { repairQuietly } from "./repair_tree.ts";
import { isWorthRestoring, type Stored, type Survey, surveyStore } from "./survey.ts";

/**
 * Makes again the links that an archiver dropped or flattened. When the user has deleted the active compiler by hand,
 * the newest one left takes over. This never fails.
 */
export async function repairActiveLink(context: Context): Promise<void> {
  if (activeLinkIsSound(context) || !lstat(context.layout.compilers)) return;
  try {
    const survey = surveyStore(context);
    const canTakeOver = activeIsGone(context) && listInstalled(context).length > 0;
    if (!canTakeOver && !needsRestoring(survey)) return;
    await whileAdding(context, () =>
      whileSwitching(context, () => {
        restoreLinks(context);
        if (listInstalled(context).length > 0) replaceLostActive(context);
      }));
  } catch (error) {
    context.log.detail(`cannot repair ${context.layout.activeLink}: ${errorMessage(error)}`);
  }
}

/** As `findInstalled`, once any link that it or `compiler/roc` has lost is back. The caller shares the cache lock. */
export async function findOrRelink(context: Context, spec: VersionSpec): Promise<Compiler | undefined> {
  const installed = findInstalled(context, spec);
  if (installed && activeLinkIsSound(context)) return installed;
  const isWanted = ({ receipt }: Stored): boolean => receipt !== undefined && matches(spec, receipt);
  if (!needsRestoring(surveyStore(context), isWanted)) return installed;
  await whileSwitching(context, () => restoreLinks(context, isWanted));
  return findInstalled(context, spec);
}

type IsWanted = (stored: Stored) => boolean;

function linksToRestore(survey: Survey, isWanted?: IsWanted): Stored[] {
  return survey.compilers.filter((each) =>
    isWorthRestoring(each, survey) || (each.link === "lost" && isWanted?.(each))
  );
}

function needsRestoring(survey: Survey, isWanted?: IsWanted): boolean {
  return (survey.active?.link ?? "sound") !== "sound" || linksToRestore(survey, isWanted).length > 0;
}

/** Hold the lock for switching, or the cache alone. */
export function restoreLinks(context: Context, isWanted?: IsWanted): void {
  const survey = surveyStore(context);
  for (const { name, tree } of linksToRestore(survey, isWanted)) {
    linkToTree(context, name, tree ?? adoptCopy(context, name));
  }
  // Last, because as a copy it is the proof that the other copies are rocup's.
  if (!survey.active || survey.active.link === "sound") return;
  writeLink(context, context.layout.activeLink, survey.active.name);
  const active = activeCompiler(context);
  if (!active) return;
  repairQuietly(context, active);
  syncBinFolder(context, active);
}

/** A copy of `roc` that has outlived its tree may still run, so it becomes a tree, to be repaired like any other. */
function adoptCopy({ layout }: Context, name: string): string {
  const tree = path.join(layout.compilerTrees, randomId());
  makeFolder(tree);
  linkOrCopy(path.join(layout.compilers, name), path.join(tree, "roc"));
  return tree;
}

/** For gc, which holds the cache alone. */
export function removeDanglingLinks(context: Context): void {
  replaceLostActive(context);
  for (const name of linkNames(context)) {
    const tree = linkedTree(context, name);
    if (tree !== undefined && !lstat(tree)) remove(path.join(context.layout.compilers, name));
  }
}

/** Whether `compiler/roc` leads to a tree, as it does unless the cache has been through other hands. */
function activeLinkIsSound(context: Context): boolean {
  const name = activeName(context);
  const tree = name === undefined ? undefined : linkedTree(context, name);
  return tree !== undefined && lstat(tree) !== undefined;
}

function activeIsGone(context: Context): boolean {
  const name = activeName(context);
  if (name === undefined) return false;
  const tree = linkedTree(context, name);
  return !lstat(tree ?? path.resolve(context.layout.compilers, name));
}

function replaceLostActive(context: Context): void {
  if (!activeIsGone(context)) return;
  const lost = activeName(context);
  const replacement = activateNewest(context, []);
  if (replacement) {
    context.log.note(`The active compiler, ${lost}, is gone from the disk; ${replacement.version} takes over`);
  }
}
