import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { seconds } from "../../system/base/units.ts";
import { listIfReadable, lstat } from "../../system/host/files/read.ts";

export interface Measurement {
  bytes: number;
  /** The latest time at which any file was read or written, in seconds since 1970; 0 if there are no files. */
  newest: number;
}

/** Adds up files and folders without following links. A file with several names counts once. */
export function measure(places: { path: string; isFolder: boolean }[]): Measurement {
  const counted = new Set<string>();
  let bytes = 0;
  let newest = 0;
  function add(place: string, isFolder: boolean): void {
    if (isFolder) {
      for (const child of listIfReadable(place)) add(`${place}/${child.name}`, child.isDirectory());
      return;
    }
    const stats = unless(isUnreadable, () => lstat(place));
    if (!stats?.isFile()) return;
    newest = Math.max(newest, stats.atimeMs, stats.mtimeMs);
    if (stats.nlink > 1) {
      const id = `${stats.dev} ${stats.ino} ${stats.size}`;
      if (counted.has(id)) return;
      counted.add(id);
    }
    bytes += stats.size;
  }
  for (const { path, isFolder } of places) add(path, isFolder);
  return { bytes, newest: seconds(newest) };
}
