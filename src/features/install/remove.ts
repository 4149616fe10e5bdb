import type { Context } from "../../core/cache/context.ts";
import { discardFolder, markUnused, unusedSince } from "../../core/cache/discard.ts";
import { whileDeleting } from "../../core/cache/locks.ts";
import { warnOfSymlink } from "../../core/cache/symlinks.ts";
import { activateReplacement } from "../../core/compilers/active.ts";
import { findTreesInUse, warnInUse } from "../../core/compilers/in_use.ts";
import { activeName, type Compiler, compilerIn, findStored } from "../../core/compilers/installed.ts";
import { finishDeletion } from "../../core/compilers/leases.ts";
import { deriveLinks } from "../../core/compilers/links.ts";
import { treesNamed } from "../../core/compilers/survey.ts";
import type { VersionSpec } from "../../core/releases/version.ts";
import { errorCode, failedTo, RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { checkWritable, temporaryPath } from "../../system/host/files/atomic.ts";
import { userId } from "../../system/host/files/permissions.ts";
import { isSymlink, lstat } from "../../system/host/files/read.ts";
import { remove } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";

/** What `removeCompilers` removed, and what became active in its place. */
export interface Removal {
  removed: Compiler[];
  /** Set if the active compiler was among them: the one that took over, or null if none is left. */
  replacement?: Compiler | null;
  /** @deprecated The same as `replacement`. */
  heir?: Compiler | null;
}

/**
 * Removes installed compilers. If the active one is among them, the best one left of its kind takes over.
 *
 * A linked build's own files are never touched. A compiler that is in use loses its name, and gc deletes it later.
 *
 * @throws {RocupError} If one of them is not installed. None is removed then.
 * @example await removeCompilers(context, [parseVersion("alpha4")])
 */
export function removeCompilers(context: Context, specs: VersionSpec[]): Promise<Removal> {
  return whileDeleting(context, async () => {
    try {
      await deriveLinks(context);
      const found = specs.map((spec) => findToRemove(context, spec));
      for (const { folder } of found) checkMayDelete(folder);
      const removed = [...new Map(found.map((compiler) => [compiler.name, compiler])).values()];
      const names = removed.map(({ name }) => name);
      // The replacement takes over first, so that `roc` is never missing.
      const replacement = names.includes(activeName(context) ?? "")
        ? await activateReplacement(context, names) ?? null
        : undefined;
      const inUse = await findTreesInUse(context, removed.map(({ folder }) => folder));
      for (const { name, version, folder } of removed) {
        const trees = [folder, ...treesNamed(context, name)];
        for (const tree of trees) if (unusedSince(tree) === undefined) markUnused(tree, context.now());
        remove(path.join(context.layout.compilers, name));
        if (inUse.includes(folder)) warnInUse(context, version);
        else if (isSymlink(folder)) warnOfSymlink(context.log, folder);
        else deleteTree(folder);
      }
      return { removed, replacement, heir: replacement };
    } catch (error) {
      throw failedTo("remove", error);
    } finally {
      finishDeletion(context);
    }
  });
}

export function hintForPackage(name: string): string {
  return commandHint`to take a package out of a header: rocup remove --package ${name}`;
}

/** A compiler that has lost its receipt can be removed too, though only the name of its link is known. */
function findToRemove(context: Context, spec: VersionSpec): Compiler {
  const { name = "", tree, receipt } = findStored(context, spec) ?? {};
  if (tree === undefined) {
    // The nearest name is not offered: whoever pasted it would delete a compiler that they did not mean.
    const hints = [
      ...spec.kind === "linked" ? [hintForPackage(spec.text)] : [],
      "to see the installed compilers: rocup list",
    ];
    throw new RocupError(`${spec.text} is not installed`, { hints });
  }
  if (receipt) return compilerIn(context, tree, receipt);
  const kind = spec.kind === "release" || spec.kind === "linked" ? spec.kind : "nightly";
  const unknown = { date: "", publishedAt: "", prerelease: false, files: [] };
  return compilerIn(context, tree, { name, version: name, kind, ...unknown });
}

/** Throws for another user's tree: its link could be removed, but its files would then stay on the disk for good. */
function checkMayDelete(tree: string): void {
  if ((lstat(tree)?.uid ?? userId()) === userId() || userId() === undefined) return;
  try {
    checkWritable(tree);
  } catch (error) {
    if (errorCode(error) === "EACCES") throw error;
  }
}

function deleteTree(tree: string): void {
  const discarded = temporaryPath(path.dirname(tree));
  discardFolder(tree, discarded);
  remove(discarded);
}
