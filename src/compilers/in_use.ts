/** A compiler that is running needs its tree: Windows refuses to delete it, and elsewhere it would lose its libraries. */
import { RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { lstat } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { findRunning, refusesWriters } from "../host/running.ts";

const PROGRAMS = ["roc", "roc.exe", "roc_language_server"];

/** A linked build's `roc` is a link to a file that is not the tree's. */
function programsIn(tree: string): string[] {
  return PROGRAMS.map((name) => path.join(tree, name)).filter((file) => lstat(file)?.isFile());
}

/** Those of these trees, all about to be deleted, from which a program is running. */
export async function findTreesInUse(context: Context, trees: string[]): Promise<string[]> {
  const running = await findRunning(context, trees.flatMap(programsIn));
  return [...new Set(running.map((program) => path.dirname(program)))];
}

/** Throws if the compiler is running on Windows, which would delete the rest of its folder and then fail on `roc.exe`. */
export function checkDeletable(tree: string): void {
  const program = path.join(tree, "roc.exe");
  if (!refusesWriters(program)) return;
  throw new RocupError("the compiler is in use", {
    hints: [`close what runs ${program}, such as an editor's language server, and try again`],
  });
}

export function warnInUse({ log }: Context, label: string): void {
  log.warn(`${label} is in use, so its files were left whole`, {
    hints: ["close what runs it, such as an editor's language server; a later `rocup cache gc` then deletes them"],
  });
}
