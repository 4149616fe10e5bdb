import { failedTo } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { discardFolder, markUnused } from "../cache/discard.ts";
import { whileDeleting } from "../cache/locks.ts";
import { temporaryPath } from "../host/files/atomic.ts";
import { remove } from "../host/files/write.ts";
import { path } from "../host/paths.ts";
import type { VersionSpec } from "../releases/version.ts";
import { activateNewest } from "./active.ts";
import { findTreesInUse, warnInUse } from "./in_use.ts";
import { activeName, type Compiler, requireInstalled } from "./installed.ts";
import { restoreLinks } from "./repair_links.ts";

export interface Removal {
  removed: Compiler[];
  /** Set if the active compiler was among them: the one that took over, or null if none is left. */
  replacement?: Compiler | null;
  /** @deprecated The same as `replacement`. */
  heir?: Compiler | null;
}

/**
 * Removes all of them, or none if one is not installed. A linked build's own files are never touched.
 * One that is running loses its name, and its files are left for gc.
 */
export function removeCompilers(context: Context, specs: VersionSpec[]): Promise<Removal> {
  return whileDeleting(context, async () => {
    try {
      restoreLinks(context);
      const found = specs.map((spec) => requireInstalled(context, spec));
      const removed = [...new Map(found.map((compiler) => [compiler.name, compiler])).values()];
      const names = removed.map(({ name }) => name);
      // The replacement takes over first, so that `roc` is never missing.
      const replacement = names.includes(activeName(context) ?? "")
        ? activateNewest(context, names) ?? null
        : undefined;
      const inUse = await findTreesInUse(context, removed.map(({ folder }) => folder));
      for (const { name, version, folder } of removed) {
        markUnused(folder, context.now());
        remove(path.join(context.layout.compilers, name));
        if (inUse.includes(folder)) warnInUse(context, version);
        else deleteTree(folder);
      }
      return { removed, replacement, heir: replacement };
    } catch (error) {
      throw failedTo("remove", error);
    }
  });
}

function deleteTree(tree: string): void {
  const discarded = temporaryPath(path.dirname(tree));
  discardFolder(tree, discarded);
  remove(discarded);
}
