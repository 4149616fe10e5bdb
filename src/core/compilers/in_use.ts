/**
 * A compiler is in use while it is running, and while a command has a lease on it. A running compiler needs its folder:
 * Windows refuses to delete it, and on other systems it would lose its libraries.
 */
import { RocupError } from "../../system/base/errors.ts";
import { lstat } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { findRunning, refusesWriters } from "../../system/host/running.ts";
import type { Context } from "../cache/context.ts";
import { announceDeletion, findLeasedTrees } from "./leases.ts";

const PROGRAMS = ["roc", "roc.exe", "roc_language_server"];

/** For a linked build, `roc` is a symlink to an executable outside the compiler's folder. */
function programsIn(tree: string): string[] {
  return PROGRAMS.map((name) => path.join(tree, name)).filter((file) => lstat(file)?.isFile());
}

/** Returns which of these folders must not be deleted. Call `finishDeletion` once the others are. */
export async function findTreesInUse(context: Context, trees: string[]): Promise<string[]> {
  if (trees.length === 0) return [];
  announceDeletion(context, trees);
  const running = await findRunning(context, trees.flatMap(programsIn));
  const inUse = [...running.map((program) => path.dirname(program)), ...findLeasedTrees(context)];
  return trees.filter((tree) => inUse.includes(tree));
}

/**
 * Throws if the compiler is running on Windows, which would delete the rest of its folder and then fail on `roc.exe`.
 */
export function checkDeletable(tree: string): void {
  const program = path.join(tree, "roc.exe");
  if (!refusesWriters(program)) return;
  throw new RocupError("the compiler is in use", {
    hints: [`close what runs ${program}, such as an editor's language server, and try again`],
  });
}

export function warnInUse({ log }: Context, label: string): void {
  log.warn(`${label} is in use, so its files are kept`, {
    hints: [
      "an editor's language server or a command such as `rocup exec` is using it; once that ends: rocup cache gc",
    ],
  });
}
