import type { Context } from "../../core/cache/context.ts";
import { UNUSED_MARK } from "../../core/cache/discard.ts";
import { RECEIPT_NAME } from "../../core/cache/receipt.ts";
import { isProgram } from "../../core/compilers/flattened.ts";
import { compilerIn, compilerKey, isTreeId, readCompilerReceipt } from "../../core/compilers/installed.ts";
import {
  isPublishedName,
  isWorthRestoring,
  type Survey,
  type Surveyed,
  surveyStore,
} from "../../core/compilers/survey.ts";
import { seconds } from "../../system/base/units.ts";
import { isTemporaryName } from "../../system/host/files/atomic.ts";
import { lstat } from "../../system/host/files/read.ts";
import { executableName } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import { type Found, leftover, listRealFolder } from "./entry.ts";

/** Finds every compiler, whole or not, and whatever has become of its link. */
export function findCompilers(context: Context): Found[] {
  const { compilers, compilerTrees } = context.layout;
  const links = listRealFolder(compilers);
  if (links.length === 0) return [];
  const children = listRealFolder(compilerTrees);
  const trees = children.filter((child) => child.isDirectory() && isTreeId(child.name))
    .map(({ name }) => path.join(compilerTrees, name));

  const survey = surveyStore(context);
  const stored = survey.compilers.filter((each) => each.link === "sound" || isWorthRestoring(each, survey))
    .filter(({ tree }) => tree === undefined || trees.includes(tree));
  const unused = trees.filter((tree) => !stored.some((each) => each.tree === tree) && isCompilerTree(tree));
  const temporaries = (folder: string, entries: { name: string }[]): Found[] =>
    entries.filter(({ name }) => isTemporaryName(name))
      .flatMap(({ name }) => leftover("compiler", path.join(folder, name), folder));
  return [
    ...stored.map((each) => describeStored(context, each, survey)),
    ...unused.flatMap((tree) => describeUnused(context, tree)),
    ...temporaries(compilerTrees, children),
    ...temporaries(compilers, links),
  ];
}

function describeStored(context: Context, { name, tree, receipt }: Surveyed, { active }: Survey): Found {
  const { compilers, compilerTrees } = context.layout;
  const link = path.join(compilers, name);
  const program = lstat(tree ? path.join(tree, executableName(context, "roc")) : link);
  const localBuild = isPublishedName(name) ? undefined : "local build";
  return {
    key: compilerKey({ name }),
    kind: "compiler",
    name,
    path: tree ?? link,
    parts: [
      { path: link, isFolder: false, top: compilers },
      ...tree ? [{ path: tree, isFolder: true, top: compilerTrees }] : [],
    ],
    touched: seconds(Math.max(lstat(tree ?? link)?.mtimeMs ?? 0, program?.isFile() ? program.atimeMs : 0)),
    shape: "",
    compiler: tree && receipt ? compilerIn(context, tree, receipt) : undefined,
    tree,
    keptBecause: name === active?.name ? "active compiler" : localBuild,
  };
}

function describeUnused({ layout }: Context, tree: string): Found[] {
  // Where an older rocup replaced the tree and left no mark, its successor's link says when.
  const name = readCompilerReceipt(tree)?.name;
  const replaced = name === undefined ? 0 : seconds(lstat(path.join(layout.compilers, name))?.mtimeMs ?? 0);
  return leftover("compiler", tree, layout.compilerTrees, "replaced")
    .map((found) => ({ ...found, tree, touched: Math.max(found.touched, replaced) }));
}

function isCompilerTree(tree: string): boolean {
  return [RECEIPT_NAME, UNUSED_MARK].some((name) => lstat(path.join(tree, name))) ||
    ["roc", "roc.exe"].some((name) => isProgram(path.join(tree, name)));
}
