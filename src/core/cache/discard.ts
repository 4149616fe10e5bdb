/** Taking a folder out of the cache, so that a kill at any moment leaves nothing that looks whole and is not. */
import { errorCode } from "../../system/base/errors.ts";
import { isMissing, isUnreadable, isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { seconds } from "../../system/base/units.ts";
import { isSymlink, listFolder, lstat } from "../../system/host/files/read.ts";
import { makeFolder, remove, rename, touch, writeFile } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import { RECEIPT_NAME } from "./receipt.ts";

/** An empty file in a folder that rocup made and no longer uses. Its modification time says since when. */
export const UNUSED_MARK = ".rocup-unused";

/** What rocup and the compilers take as the sign of a whole entry. */
const SIGNS_OF_LIFE = ["roc", "roc.exe", "main.roc", "src/main.roc"];

/** overlayfs cannot rename a folder of a lower layer, and a full disk has no room for the new name. */
const NO_RENAME = ["EXDEV", "ENOSPC", "EDQUOT"];

/** The mark only helps to tell later what happened, so a disk that refuses it stops nothing. */
export function markUnused(folder: string, now?: number): void {
  if (isSymlink(folder)) return;
  const mark = path.join(folder, UNUSED_MARK);
  unless(isUnwritable, () => {
    remove(mark);
    writeFile(mark, "");
    if (now !== undefined) touch(mark, now);
  });
}

/** The time of a folder's mark, if it has one. */
export function unusedSince(folder: string): number | undefined {
  const mark = unless(isUnreadable, () => lstat(path.join(folder, UNUSED_MARK)));
  return mark && seconds(mark.mtimeMs);
}

/**
 * Moves a folder to `destination`, which the caller then deletes. A folder that cannot be moved is deleted where it is.
 * A symlink in the folder's place was made by the user, and is left alone.
 */
export function discardFolder(folder: string, destination: string): void {
  if (isSymlink(folder)) return;
  try {
    makeFolder(path.dirname(destination));
    rename(folder, destination);
  } catch (error) {
    if (NO_RENAME.includes(errorCode(error) ?? "")) deleteInPlace(folder);
    else if (!isMissing(error)) throw error;
  }
}

/** The files that make it look whole are deleted first. The receipt goes last, so that gc recognises any remains. */
function deleteInPlace(folder: string): void {
  markUnused(folder);
  for (const sign of SIGNS_OF_LIFE.map((name) => path.join(folder, name))) {
    if (lstat(path.dirname(sign))?.isDirectory()) remove(sign);
  }
  const last = [RECEIPT_NAME, UNUSED_MARK];
  const rest = listFolder(folder).map(({ name }) => name).filter((name) => !last.includes(name));
  for (const name of [...rest, ...last]) remove(path.join(folder, name));
  remove(folder);
}
