/** Deleting entries. Each folder is first renamed into a temporary one, so a killed gc leaves no half package. */
import { discardFolder, markUnused } from "../../core/cache/discard.ts";
import { checkDeletable } from "../../core/compilers/in_use.ts";
import { failedTo, type RocupError } from "../../system/base/errors.ts";
import { temporaryPath } from "../../system/host/files/atomic.ts";
import { exists } from "../../system/host/files/read.ts";
import { remove, removeEmptyFolders, removeInBackground } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import type { Found, Part } from "./entry.ts";

/** Several folders are emptied at once, on the runtime's worker threads. */
const BINS = 4;

export async function deleteEntries<T extends Pick<Found, "path" | "parts" | "tree">>(
  entries: T[],
): Promise<{ deleted: T[]; failures: RocupError[] }> {
  const bins = new Map<string, string>();
  const parents = new Map<string, string>();
  const failures: RocupError[] = [];
  let moved = 0;

  function discard({ path: place, isFolder, top }: Part): void {
    parents.set(path.dirname(place), top);
    if (!isFolder) return remove(place);
    moved++;
    const slot = `${moved % BINS} ${top}`;
    const bin = bins.get(slot) ?? temporaryPath(top);
    bins.set(slot, bin);
    discardFolder(place, `${bin}/${moved}`);
  }

  const deleted = entries.filter((entry) => {
    try {
      if (entry.tree) {
        checkDeletable(entry.tree);
        markUnused(entry.tree);
      }
      entry.parts.forEach(discard);
      return true;
    } catch (error) {
      failures.push(failedTo(`delete ${entry.path}`, error));
      return false;
    }
  });
  await Promise.all(
    [...bins.values()].filter(exists).map((bin) =>
      removeInBackground(bin)
        .catch((error) => failures.push(failedTo(`delete ${bin}`, error)))
    ),
  );
  for (const [parent, top] of parents) removeEmptyFolders(parent, top);
  return { deleted, failures };
}
