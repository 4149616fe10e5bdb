import type { Context } from "../../core/cache/context.ts";
import { unusedSince } from "../../core/cache/discard.ts";
import type { EntryKey, EntryKind } from "../../core/cache/layout.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { seconds } from "../../system/base/units.ts";
import { type FolderEntry, listIfReadable, lstat } from "../../system/host/files/read.ts";
import type { Leftover } from "./policy.ts";

/** Something in the cache that rocup recognises by both its name and its contents, and so may delete. */
export interface Found {
  key: EntryKey;
  kind: EntryKind;
  name: string;
  /** The place to show. */
  path: string;
  /** Every file and folder that belongs to it, in the order in which they must go. */
  parts: Part[];
  /** The disk's evidence of its last use, in seconds since 1970. */
  touched: number;
  /** Changes when its size may have, so that a size can be remembered. Empty if it must be measured each time. */
  shape: string;
  /** Its size, if finding it took measuring it. */
  bytes?: number;
  leftover?: Leftover;
  compiler?: Compiler;
  /** A compiler's folder, from which a program may be running. */
  tree?: string;
  /** Why to keep a compiler whose link or receipt is lost, and which kept.ts therefore cannot see. */
  keptBecause?: string;
}

export interface Part {
  path: string;
  isFolder: boolean;
  /** The store that it lies in. It is moved to a temporary folder there, and emptied parents are deleted up to there. */
  top: string;
}

/** Lists a folder, unless it is a link, which could lead out of the cache, or cannot be read. */
export function listRealFolder(folder: string): FolderEntry[] {
  return unless(isUnreadable, () => lstat(folder))?.isDirectory() ? listIfReadable(folder) : [];
}

/** Says why a store that the user moved with a link seems empty. */
export function warnOfLinkedStores({ layout, log }: Context): void {
  for (const store of [layout.compilers, layout.packages, layout.builds]) {
    if (!unless(isUnreadable, () => lstat(store))?.isSymbolicLink()) continue;
    log.warn(`${store} is a link, which rocup does not follow to list, verify or delete`, {
      hints: ["to keep the cache on another disk, link the whole cache root, or set XDG_CACHE_HOME"],
    });
  }
}

export function leftover(kind: EntryKind, place: string, top: string, state: Leftover = "abandoned"): Found[] {
  const stats = lstat(place);
  if (!stats) return [];
  return [{
    key: `${kind}/${place}`,
    kind,
    name: state === "partial" ? "unfinished download" : "leftover files",
    path: place,
    parts: [{ path: place, isFolder: stats.isDirectory(), top }],
    touched: Math.max(seconds(stats.mtimeMs), unusedSince(place) ?? 0),
    shape: "",
    leftover: state,
  }];
}
