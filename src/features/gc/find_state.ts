import type { Context } from "../../core/cache/context.ts";
import type { EntryKind } from "../../core/cache/layout.ts";
import { isNoteName } from "../../core/cache/notes.ts";
import { hasOwnerEnded, isOwnerTag } from "../../core/cache/owner.ts";
import { DAY, seconds } from "../../system/base/units.ts";
import { isTemporaryName } from "../../system/host/files/atomic.ts";
import { userId } from "../../system/host/files/permissions.ts";
import { lstat, readJson } from "../../system/host/files/read.ts";
import { removeIfAllowed } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import { type Found, leftover, listRealFolder } from "./entry.ts";

/** Unfinished downloads, the scratch folders of killed commands, and temporary files among rocup's own records. */
export function findStateLeftovers(context: Context): Found[] {
  const { state, partials, releaseLists, packageLists, scratch } = context.layout;
  if (!lstat(state)?.isDirectory()) return [];
  const downloads = listRealFolder(partials).flatMap(({ name }) => {
    const kind = /^(compiler|package)-[0-9a-f]{16}\.part$/.exec(name)?.[1] as EntryKind | undefined;
    return kind ? leftover(kind, path.join(partials, name), partials, "partial") : [];
  });
  const temporaries = [state, releaseLists, packageLists, scratch].flatMap((folder) =>
    listRealFolder(folder).filter(({ name }) => isTemporaryName(name)).flatMap((child) =>
      // A folder here may belong to a dry run, or to an older rocup's trial. Those hold no lock, so only an old folder
      // is deleted.
      leftover("build", path.join(folder, child.name), folder)
        .filter(({ touched }) => !child.isDirectory() || context.now() - touched > DAY)
    )
  );
  const abandoned = listRealFolder(scratch).map(({ name }) => ({ tag: name, file: path.join(scratch, name) }))
    .filter((folder) => isOwnerTag(folder.tag) && mayDelete(folder.file) && hasOwnerEnded(context, folder))
    .flatMap(({ file }) => leftover("build", file, scratch));
  return [...downloads, ...temporaries, ...abandoned];
}

/** In a shared cache, only its owner and root can open a scratch folder. */
function mayDelete(folder: string): boolean {
  return !userId() || lstat(folder)?.uid === userId();
}

/** Deletes the empty files of download locks, unfinished notes, and what `roc` remembers. Hold the cache alone. */
export function tidyState(context: Context): void {
  const { state, locks, notes, launches } = context.layout;
  if (!lstat(state)?.isDirectory()) return;
  removeIfAllowed(launches);
  for (const { name } of listRealFolder(locks)) {
    if (/^[0-9a-f]{16}\.lock$/.test(name)) removeIfAllowed(path.join(locks, name));
  }
  for (const { name } of listRealFolder(notes).filter(({ name }) => isNoteName(name))) {
    const file = path.join(notes, name);
    const isOld = context.now() - seconds(lstat(file)?.mtimeMs ?? Infinity) > DAY;
    if (isOld && readJson(file) === undefined) removeIfAllowed(file);
  }
}
