/** The store's links are derived: this makes them again from what the survey finds, whatever has become of them. */
import { errorMessage, RocupError } from "../../system/base/errors.ts";
import { isUnwritable } from "../../system/base/expected_errors.ts";
import { randomId } from "../../system/host/files/atomic.ts";
import { writeLink } from "../../system/host/files/links.ts";
import { lstat } from "../../system/host/files/read.ts";
import { linkOrCopy, makeFolder, remove } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding, whileSwitching } from "../cache/locks.ts";
import { syncBinFolder } from "../launcher/bin_folder.ts";
import { activateReplacement } from "./active.ts";
import {
  activeCompiler,
  activeName,
  asStored,
  linkedTree,
  linkNames,
  linkToTree,
  listInstalled,
  type Stored,
} from "./installed.ts";
import { repairInPlace } from "./repair.ts";
import { isWorthRestoring, type Survey, type Surveyed, surveyStore } from "./survey.ts";

export interface LinkOptions {
  /** A compiler that is being asked for, whose link comes back even if the user may have deleted it on purpose. */
  wanted?(stored: Stored): boolean;
  /** If the active compiler's folder is gone, another one takes over. Otherwise it stays, to be repaired. */
  replaceLostActive?: boolean;
}

/** The caller holds the cache lock. */
export async function deriveLinks(context: Context, options: LinkOptions = {}): Promise<void> {
  if (!needsDeriving(context, options)) return;
  await whileSwitching(context, async () => {
    const survey = surveyStore(context);
    for (const { name, tree } of linksToMake(survey, options)) {
      linkToTree(context, name, tree ?? adoptCopy(context, name));
    }
    // `compiler/roc` comes last. While it is a copy, it is the only proof that the other copies are rocup's.
    if (survey.active && survey.active.link !== "sound") await linkActive(context, survey.active.name);
    if (options.replaceLostActive && canReplaceActive(context)) await replaceActive(context);
  });
}

/** For a command that only reads, and holds no lock. It never fails, since the cache may be read-only. */
export async function refreshLinks(context: Context): Promise<void> {
  if (activeLinkIsSound(context) || !lstat(context.layout.compilers)) return;
  const options = { replaceLostActive: true };
  try {
    if (needsDeriving(context, options)) await whileAdding(context, () => deriveLinks(context, options));
  } catch (error) {
    if (!(error instanceof RocupError) && !isUnwritable(error)) throw error;
    context.log.detail(`cannot repair ${context.layout.activeLink}: ${errorMessage(error)}`);
  }
}

/** Forgets the compilers whose folders are gone. The caller holds the cache alone. */
export async function removeDanglingLinks(context: Context): Promise<void> {
  if (activeIsGone(context)) await replaceActive(context);
  for (const name of linkNames(context)) {
    const tree = linkedTree(context, name);
    if (tree !== undefined && !lstat(tree)) remove(path.join(context.layout.compilers, name));
  }
}

/** Whether `compiler/roc` leads to a tree. If it does, no archiver has been at the store, and no survey is needed. */
export function activeLinkIsSound(context: Context): boolean {
  const name = activeName(context);
  const tree = name === undefined ? undefined : linkedTree(context, name);
  return tree !== undefined && lstat(tree) !== undefined;
}

function needsDeriving(context: Context, options: LinkOptions): boolean {
  const survey = surveyStore(context);
  return (survey.active?.link ?? "sound") !== "sound" || linksToMake(survey, options).length > 0 ||
    (options.replaceLostActive === true && canReplaceActive(context));
}

function linksToMake(survey: Survey, { wanted }: LinkOptions): Surveyed[] {
  return survey.compilers.filter((each) => isWorthRestoring(each, survey) || (each.link === "lost" && wanted?.(each)));
}

/** A copy of `roc` that has outlived its tree may still run, so it becomes a tree, to be repaired like any other. */
function adoptCopy({ layout }: Context, name: string): string {
  const tree = path.join(layout.compilerTrees, randomId());
  makeFolder(tree);
  linkOrCopy(path.join(layout.compilers, name), path.join(tree, "roc"));
  return tree;
}

async function linkActive(context: Context, name: string): Promise<void> {
  writeLink(context, context.layout.activeLink, name);
  const active = activeCompiler(context);
  if (!active) return;
  await repairInPlace(context, asStored(active));
  syncBinFolder(context, active);
}

function activeIsGone(context: Context): boolean {
  const name = activeName(context);
  return name !== undefined && !lstat(linkedTree(context, name) ?? path.resolve(context.layout.compilers, name));
}

function canReplaceActive(context: Context): boolean {
  return activeIsGone(context) && listInstalled(context).length > 0;
}

async function replaceActive(context: Context): Promise<void> {
  const lost = activeName(context);
  const replacement = await activateReplacement(context, []);
  if (replacement) {
    context.log.note(`The active compiler, ${lost}, is gone from the disk; ${replacement.version} takes over`);
  }
}
