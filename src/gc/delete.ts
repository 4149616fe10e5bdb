/** Deleting entries. Each folder is first renamed into a temporary one, so a killed gc leaves no half package. */
import { failedTo, type RocupError, unlessMissing } from "../base/errors.ts";
import { temporaryPath } from "../host/files/atomic.ts";
import { makeFolder, remove, removeEmptyFolders, removeInBackground, rename } from "../host/files/write.ts";
import { path } from "../host/paths.ts";
import type { Found, Part } from "./entry.ts";

/** Several folders are emptied at once, on the runtime's worker threads. */
const BINS = 4;

export async function deleteEntries<T extends Pick<Found, "path" | "parts">>(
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
    if (!bins.has(slot)) makeFolder(bin);
    bins.set(slot, bin);
    unlessMissing(() => rename(place, `${bin}/${moved}`));
  }

  const deleted = entries.filter((entry) => {
    try {
      entry.parts.forEach(discard);
      return true;
    } catch (error) {
      failures.push(failedTo(`delete ${entry.path}`, error));
      return false;
    }
  });
  await Promise.all([...bins.values()].map((bin) =>
    removeInBackground(bin)
      .catch((error) => failures.push(failedTo(`delete ${bin}`, error)))
  ));
  for (const [parent, top] of parents) removeEmptyFolders(parent, top);
  return { deleted, failures };
}
