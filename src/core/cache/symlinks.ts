/**
 * Symlinks that a user has put into a cache entry, usually to make the compiler read a working copy of a package.
 * The files behind such a link belong to the user, so rocup never overwrites, deletes or hard-links them, and leaves
 * the link itself in place. Links above an entry, such as a cache that was moved to another disk, are followed as usual.
 */
import type { TreeFile } from "../../system/archive/unpack.ts";
import { RocupError } from "../../system/base/errors.ts";
import type { Log } from "../../system/base/log.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { isSymlink, readSymlink } from "../../system/host/files/read.ts";
import { path, slashPath } from "../../system/host/paths.ts";

/**
 * Returns a function that finds the first symlink on the way to one of a folder's files: the folder itself, a folder
 * inside it, or the file. A file that the receipt lists as a symlink came with the archive, and does not count.
 */
export function symlinkFinder(folder: string): (file: TreeFile) => string | undefined {
  const known = new Map<string, string | undefined>();
  function onWayTo(relative: string): string | undefined {
    if (!known.has(relative)) {
      const above = relative === "." ? undefined : onWayTo(slashPath.dirname(relative));
      known.set(relative, above ?? [path.join(folder, relative)].find(isSymlink));
    }
    return known.get(relative);
  }
  return (file) => onWayTo(file.link === undefined ? file.path : slashPath.dirname(file.path));
}

/** Each symlink that stands between a folder and any of these files. */
export function findSymlinks(folder: string, files: TreeFile[]): string[] {
  const symlinkTo = symlinkFinder(folder);
  return [...new Set(files.flatMap((file) => symlinkTo(file) ?? []))];
}

/** The files that can be changed without passing through a symlink. */
export function withoutSymlinked(folder: string, files: TreeFile[]): TreeFile[] {
  const symlinkTo = symlinkFinder(folder);
  return files.filter((file) => symlinkTo(file) === undefined);
}

export function describeSymlink(link: string): string {
  return `${link} is a symlink to ${readSymlink(link)}`;
}

/** For work that cannot be done without writing through the link. `next` is the command that can do it afterwards. */
export function symlinkInTheWay(link: string, next: string): RocupError {
  return new RocupError(`${describeSymlink(link)}, and rocup does not write through it`, {
    hints: [hintToRemoveSymlink(link), `then: ${next}`],
  });
}

export function warnOfSymlink(log: Log, link: string): void {
  log.warn(`${describeSymlink(link)}, so rocup leaves it alone`, { hints: [hintToRemoveSymlink(link)] });
}

export function hintToRemoveSymlink(link: string): string {
  return commandHint`when you no longer need the link: rm ${link}`;
}
