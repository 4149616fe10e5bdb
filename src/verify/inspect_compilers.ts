import type { Context } from "../cache/context.ts";
import { whileSwitching } from "../cache/locks.ts";
import { restoreLinksAndModes } from "../cache/tree_files.ts";
import { expectedFiles, findWrongMachine } from "../compilers/health.ts";
import { downloadAgain } from "../compilers/repair.ts";
import { restoreLinks } from "../compilers/repair_links.ts";
import { type LinkState, type Stored, surveyStore } from "../compilers/survey.ts";
import { lstat } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { inspectRocEntry } from "../launcher/bin_folder.ts";
import { type FileCheck, type Inspection, problemsIn, unreadableReceipt } from "./inspection.ts";

export function inspectCompilers(context: Context, check: FileCheck): Inspection[] {
  const { compilers, active } = surveyStore(context);
  // A first install that was killed has not made `compiler/roc` yet, nor anything that leads to it.
  const neverMade = active?.link === "lost" && compilers.every(({ link }) => link === "sound") &&
    inspectRocEntry(context) === "missing";
  const activeProblems = neverMade ? [] : linkProblems(context.layout.activeLink, active?.link ?? "sound");
  return compilers.flatMap((stored) => {
    const { name, tree, receipt } = stored;
    const link = path.join(context.layout.compilers, name);
    const problems = [
      ...name === active?.name ? activeProblems : [],
      ...linkProblems(link, stored.link),
      ...treeProblems(context, stored, check),
    ];
    // A linked build is its owner's to change, so there is nothing to count unless a link to it is broken.
    if (receipt?.linkedTo && problems.length === 0) return [];
    const repair = (): Promise<void> => repairCompiler(context, stored, check);
    return [{ kind: "compiler", name, label: receipt?.version ?? name, path: tree ?? link, problems, repair }];
  });
}

function linkProblems(link: string, state: LinkState): string[] {
  return {
    sound: [],
    lost: [`${link} is missing`],
    flattened: [`${link} is no longer the link that rocup made`],
  }[state];
}

function treeProblems(context: Context, { tree, receipt }: Stored, check: FileCheck): string[] {
  if (tree === undefined) return ["its folder is missing, and only a copy of `roc` is left"];
  if (!receipt) return [lstat(tree) ? unreadableReceipt(tree) : `${tree} is missing`];
  const wrongMachine = findWrongMachine(context, receipt);
  return wrongMachine ? [wrongMachine] : problemsIn(tree, expectedFiles(context, receipt), check);
}

async function repairCompiler(context: Context, stored: Stored, check: FileCheck): Promise<void> {
  const { tree, receipt } = stored;
  await whileSwitching(context, () => restoreLinks(context, ({ name }) => name === stored.name));
  if (tree && receipt) restoreLinksAndModes(tree, expectedFiles(context, receipt), context.layout.compilerTrees);
  if (treeProblems(context, stored, check).length > 0) await downloadAgain(context, stored, { force: true });
}
