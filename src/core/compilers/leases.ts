/**
 * A lease keeps gc and `remove` from deleting a compiler that rocup has handed to a command. Looking for running
 * compilers is not enough, because a script may call `roc` only now and then. If the compiler were deleted in between,
 * the script would silently get the next `roc` on its PATH.
 *
 * A lease is an empty file in the locks folder, whose name holds the compiler's folder and the identity of a process.
 * It cannot be an ordinary lock, since `rocup exec` replaces itself with the command and that closes every lock.
 * The lease ends when its file is deleted or its process ends.
 *
 * Taking a lease does not wait for the cache lock. Instead, each side writes its own file before it looks for the
 * other's: the command writes a lease and then looks for a deletion marker, and gc does the reverse. Whatever the
 * timing, at least one of them sees the other.
 */
import { isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { exists, listIfReadable } from "../../system/host/files/read.ts";
import { makeFolder, removeIfAllowed, writeFile } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { hasOwnerEnded, isOwnerTag, newOwnerTag } from "../cache/owner.ts";

export interface Lease {
  /** False if the compiler is being deleted or is gone, in which case the lease came too late to protect it. */
  isInTime: boolean;
  release(): void;
}

/** The name of the compiler's folder, and then the owner's tag. */
const LEASE_NAME = /^([0-9a-f]{16})-(.+)\.lease$/;
const MARKER_EXTENSION = ".deleting";

/** Every `rocup exec` leaves a lease behind. With more files than this, the next lease deletes the ended ones. */
const MAX_FILES_BEFORE_CLEANUP = 64;

/** In a cache that this user cannot write to, the lease protects nothing. */
export function takeLease(context: Context, tree: string): Lease {
  const { locks } = context.layout;
  const file = path.join(locks, `${path.basename(tree)}-${newOwnerTag()}.lease`);
  unless(isUnwritable, () => {
    makeFolder(locks);
    writeFile(file, "");
  });
  if (listIfReadable(locks).length > MAX_FILES_BEFORE_CLEANUP) deleteEndedLeases(context);
  // The marker is deleted after the compiler, so it has to be checked first.
  return { isInTime: !exists(markerFile(context, tree)) && exists(tree), release: () => removeIfAllowed(file) };
}

/** The folders of the compilers that have a lease now. */
export function findLeasedTrees(context: Context): string[] {
  return listLeases(context).filter(({ hasEnded }) => !hasEnded).map(({ tree }) => tree);
}

/** Call this before `findLeasedTrees` when the compilers are about to be deleted. The caller holds the cache alone. */
export function announceDeletion(context: Context, trees: string[]): void {
  for (const tree of trees) unless(isUnwritable, () => writeFile(markerFile(context, tree), ""));
}

/** Call this once the compilers are deleted. It also cleans up after an earlier deletion that was killed. */
export function finishDeletion(context: Context): void {
  const { locks } = context.layout;
  for (const { name } of listIfReadable(locks)) {
    if (name.endsWith(MARKER_EXTENSION)) removeIfAllowed(path.join(locks, name));
  }
  deleteEndedLeases(context);
}

function markerFile({ layout }: Context, tree: string): string {
  return path.join(layout.locks, path.basename(tree) + MARKER_EXTENSION);
}

function deleteEndedLeases(context: Context): void {
  for (const { file, hasEnded } of listLeases(context)) if (hasEnded) removeIfAllowed(file);
}

function listLeases(context: Context): { file: string; tree: string; hasEnded: boolean }[] {
  const { locks, compilerTrees } = context.layout;
  return listIfReadable(locks).flatMap(({ name }) => {
    const [, treeId, tag = ""] = LEASE_NAME.exec(name) ?? [];
    if (treeId === undefined || !isOwnerTag(tag)) return [];
    const file = path.join(locks, name);
    return [{ file, tree: path.join(compilerTrees, treeId), hasEnded: hasOwnerEnded(context, { tag, file }) }];
  });
}
