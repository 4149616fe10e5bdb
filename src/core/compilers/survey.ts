/**
 * The compiler store as it is meant to be. Receipts say which compilers there are, and the recorded choice says which
 * is active; a link that is still sound is believed first. This changes nothing, and links.ts acts on it.
 */
import { isRecord } from "../../system/base/json.ts";
import { listFolder, lstat, readJson } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { unusedSince } from "../cache/discard.ts";
import { newestFirst } from "../releases/identity.ts";
import { tryParseVersion } from "../releases/version.ts";
import { isCopyOf, isEmptyFile, isProgram, namedTargets } from "./flattened.ts";
import {
  activeName,
  type CompilerReceipt,
  isTreeId,
  linkNames,
  readCompilerReceipt,
  readStored,
  type Stored,
  storedIn,
} from "./installed.ts";

/** A `flattened` link has been turned into a file by an archiver. */
export type LinkState = "sound" | "flattened" | "lost";

export interface Surveyed extends Stored {
  link: LinkState;
}

export interface Survey {
  compilers: Surveyed[];
  active?: { name: string; link: LinkState };
}

interface Tree {
  tree: string;
  receipt?: CompilerReceipt;
}

export function surveyStore(context: Context): Survey {
  const trees = listTrees(context);
  const names = linkNames(context);
  const compilers = names.flatMap((name): Surveyed[] => {
    const stored = readStored(context, name);
    return stored ? [{ ...stored, link: "sound" }] : recognise(context, name, trees);
  });
  const hasLinks = compilers.some(({ link }) => link === "sound");
  for (const { tree, receipt } of trees) {
    const name = receipt?.name;
    if (name === undefined || !tryParseVersion(name) || names.includes(name) || unusedSince(tree) !== undefined) {
      continue;
    }
    // The first rocup did not mark a tree that it replaced, so an old tree with no link may be only a leftover.
    // It counts as a compiler only if it is the active one, or if every link has been lost.
    if (!receipt?.markedWhenUnused && hasLinks && name !== activeName(context)) continue;
    names.push(name);
    compilers.push({ name, link: "lost", tree, receipt });
  }
  return { compilers, active: findActive(context, compilers) };
}

export function treesNamed(context: Context, name: string): string[] {
  return listTrees(context).filter(({ receipt }) => receipt?.name === name).map(({ tree }) => tree);
}

/** Newest first, and those that were replaced last, since two trees can be of one name. */
function listTrees({ layout }: Context): Tree[] {
  const isReplaced = (tree: string): number => Number(unusedSince(tree) !== undefined);
  const made = (tree: string): number => lstat(tree)?.mtimeMs ?? 0;
  return listFolder(layout.compilerTrees).filter((child) => child.isDirectory() && isTreeId(child.name))
    .map(({ name }) => path.join(layout.compilerTrees, name))
    .sort((a, b) => isReplaced(a) - isReplaced(b) || made(b) - made(a))
    .map((tree) => ({ tree, receipt: readCompilerReceipt(tree) }));
}

/** Finds the compiler behind a file that an archiver made of its link. Any other file is the user's, and is left out. */
function recognise(context: Context, name: string, trees: Tree[]): Surveyed[] {
  const file = path.join(context.layout.compilers, name);
  const isForThisStore = (target: string): boolean => target.startsWith(".files/") || !lstat(target);
  const id = namedTargets(file).filter(isForThisStore)
    .map((target) => /(?:^|\/)\.files\/([0-9a-f]{16})\/roc(?:\.exe)?$/.exec(target)?.[1]).find(Boolean);
  if (id !== undefined) return [{ ...storedIn(name, path.join(context.layout.compilerTrees, id)), link: "flattened" }];
  const own = trees.filter(({ receipt }) => receipt?.name === name)
    .find((tree) => isEmptyFile(file) || isCopyOfProgram(file, tree));
  if (own) return [{ name, link: "flattened", ...own }];
  const isOwnCopy = isPublishedName(name) && isProgram(file) &&
    (wasFlattened(context) || trees.some((tree) => isCopyOfProgram(file, tree)));
  return isOwnCopy ? [{ name, link: "flattened" }] : [];
}

function isCopyOfProgram(file: string, { tree, receipt }: Partial<Tree>): boolean {
  return [tree && path.join(tree, "roc"), receipt?.linkedTo].some((program) => program && isCopyOf(file, program));
}

/** Whether a name is one that a download is stored under. */
export function isPublishedName(name: string): boolean {
  return ["release", "commit"].includes(tryParseVersion(name)?.kind ?? "");
}

/** Whether an archiver replaced the links with copies: nothing else makes `compiler/roc` equal to a version's file. */
function wasFlattened(context: Context): boolean {
  const { activeLink, compilers } = context.layout;
  return linkNames(context).some((name) => isPublishedName(name) && isCopyOf(activeLink, path.join(compilers, name)));
}

function findActive(context: Context, compilers: Surveyed[]): Survey["active"] {
  const { activeLink, choiceFile } = context.layout;
  const linked = activeName(context);
  if (linked !== undefined && !linked.includes("/")) return { name: linked, link: "sound" };
  const link = lstat(activeLink) ? "flattened" : "lost";
  const targets = namedTargets(activeLink).map((target) => target.replace(/^.*\/compiler\//, ""));
  const possible = compilers.filter((stored) =>
    link === "lost" || isEmptyFile(activeLink) || targets.includes(stored.name) ||
    isCopyOf(activeLink, path.join(context.layout.compilers, stored.name)) || isCopyOfProgram(activeLink, stored)
  );
  const history = readJson(choiceFile);
  const last = Array.isArray(history) && isRecord(history[0]) ? history[0].name : undefined;
  const chosen = possible.find(({ name }) => name === last);
  // With every other link in place, a missing one means that no compiler has been made active.
  if (!chosen && link === "lost" && compilers.some((stored) => stored.link === "sound")) return undefined;
  const name = (chosen ?? newestFirst(possible.flatMap(({ receipt }) => receipt ?? []))[0] ?? possible[0])?.name;
  return name === undefined ? undefined : { name, link };
}

/**
 * The links to make again without being asked. One link that is gone while the rest are sound may be the user's way of
 * deleting a download, so that one waits until its compiler is asked for.
 */
export function isWorthRestoring({ name, link, receipt }: Surveyed, { active }: Survey): boolean {
  if (link !== "lost") return link === "flattened";
  return active?.link !== "sound" || active.name === name || receipt?.kind === "linked";
}
