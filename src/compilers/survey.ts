/** The compiler store as it was meant to be, worked out from whatever is left of its links. It changes nothing. */
import { isRecord } from "../base/json.ts";
import type { Context } from "../cache/context.ts";
import { unusedSince } from "../cache/discard.ts";
import { listFolder, lstat, readJson } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { newestFirst } from "../releases/identity.ts";
import { tryParseVersion } from "../releases/version.ts";
import { isCopyOf, isEmptyFile, isProgram, namedTargets } from "./flattened.ts";
import { activeName, type CompilerReceipt, isTreeId, linkedTree, linkNames, readCompilerReceipt } from "./installed.ts";

export type LinkState = "sound" | "flattened" | "lost";

export interface Stored {
  name: string;
  link: LinkState;
  /** Where its link should lead, which may be gone. Unknown when all that is left is a copy of `roc`. */
  tree?: string;
  receipt?: CompilerReceipt;
}

export interface Survey {
  compilers: Stored[];
  active?: { name: string; link: LinkState };
}

interface Tree {
  tree: string;
  receipt?: CompilerReceipt;
}

export function surveyStore(context: Context): Survey {
  const trees = listTrees(context);
  const names = linkNames(context);
  const compilers = names.flatMap((name): Stored[] => {
    const tree = linkedTree(context, name);
    if (tree === undefined) return recognise(context, name, trees);
    return [{ name, link: "sound", tree, receipt: receiptFor(name, tree) }];
  });
  // An unmarked tree of rocup 0.1.0 may have been replaced, and its name removed since. So it takes a sign of loss.
  const hasLinks = compilers.some(({ link }) => link === "sound");
  for (const { tree, receipt } of trees) {
    const name = receipt?.name;
    if (name === undefined || !tryParseVersion(name) || names.includes(name) || unusedSince(tree) !== undefined) {
      continue;
    }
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

function receiptFor(name: string, tree: string): CompilerReceipt | undefined {
  const receipt = readCompilerReceipt(tree);
  return receipt?.name === name ? receipt : undefined;
}

/** Whatever cannot be shown to have been one of rocup's links is somebody else's. */
function recognise(context: Context, name: string, trees: Tree[]): Stored[] {
  const file = path.join(context.layout.compilers, name);
  const isForThisStore = (target: string): boolean => target.startsWith(".files/") || !lstat(target);
  const id = namedTargets(file).filter(isForThisStore)
    .map((target) => /(?:^|\/)\.files\/([0-9a-f]{16})\/roc(?:\.exe)?$/.exec(target)?.[1]).find(Boolean);
  if (id !== undefined) {
    const tree = path.join(context.layout.compilerTrees, id);
    return [{ name, link: "flattened", tree, receipt: receiptFor(name, tree) }];
  }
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

/** Only following rocup's links makes `compiler/roc` a copy of a file that is named for a version. */
function wasFlattened(context: Context): boolean {
  const { activeLink, compilers } = context.layout;
  return linkNames(context).some((name) => isPublishedName(name) && isCopyOf(activeLink, path.join(compilers, name)));
}

function findActive(context: Context, compilers: Stored[]): Survey["active"] {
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
export function isWorthRestoring({ name, link, receipt }: Stored, { active }: Survey): boolean {
  if (link !== "lost") return link === "flattened";
  return active?.link !== "sound" || active.name === name || receipt?.kind === "linked";
}
