import { errorMessage } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding, whileSwitching } from "../cache/locks.ts";
import { lstat } from "../host/files/read.ts";
import { remove } from "../host/files/write.ts";
import { path } from "../host/paths.ts";
import { activateNewest } from "./active.ts";
import { activeName, linkedTree, linkNames } from "./installed.ts";

/** When the user has deleted the active compiler by hand, the newest one left takes over. This never fails. */
export async function repairActiveLink(context: Context): Promise<void> {
  if (!activeIsGone(context)) return;
  try {
    await whileAdding(context, () => whileSwitching(context, () => replaceLostActive(context)));
  } catch (error) {
    context.log.detail(`cannot repair ${context.layout.activeLink}: ${errorMessage(error)}`);
  }
}

/** For gc, which holds the cache alone. */
export function removeDanglingLinks(context: Context): void {
  replaceLostActive(context);
  for (const name of linkNames(context)) {
    const tree = linkedTree(context, name);
    if (tree !== undefined && !lstat(tree)) remove(path.join(context.layout.compilers, name));
  }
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
    context.log.note(`The active compiler, ${lost}, is gone from the disk; roc is now ${replacement.version}`);
  }
}
