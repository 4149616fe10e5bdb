import { failedTo } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { whileDeleting } from "../cache/locks.ts";
import { temporaryPath } from "../host/files/atomic.ts";
import { remove, rename } from "../host/files/write.ts";
import { path } from "../host/paths.ts";
import type { VersionSpec } from "../releases/version.ts";
import { activateNewest } from "./active.ts";
import { activeName, type Compiler, requireInstalled } from "./installed.ts";

export interface Removal {
  removed: Compiler[];
  /** Set if the active compiler was among them: the one that took over, or null if none is left. */
  replacement?: Compiler | null;
  /** @deprecated The same as `replacement`. */
  heir?: Compiler | null;
}

/** Removes all of them, or none if one is not installed. A linked build's own files are never touched. */
export function removeCompilers(context: Context, specs: VersionSpec[]): Promise<Removal> {
  return whileDeleting(context, () => {
    try {
      const found = specs.map((spec) => requireInstalled(context, spec));
      const removed = [...new Map(found.map((compiler) => [compiler.name, compiler])).values()];
      const names = removed.map(({ name }) => name);
      // The replacement takes over first, so that `roc` is never missing.
      const replacement = names.includes(activeName(context) ?? "")
        ? activateNewest(context, names) ?? null
        : undefined;
      for (const { name, folder } of removed) {
        remove(path.join(context.layout.compilers, name));
        discardTree(folder);
      }
      return { removed, replacement, heir: replacement };
    } catch (error) {
      throw failedTo("remove", error);
    }
  });
}

/** Renamed first, so that a kill leaves a temporary folder and not half a compiler. */
function discardTree(tree: string): void {
  const discarded = temporaryPath(path.dirname(tree));
  rename(tree, discarded);
  remove(discarded);
}
