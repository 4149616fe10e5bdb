/**
 * Nothing is written where it will be read. It is made under a temporary name in the same folder,
 * and so on the same file system, then renamed into place: a reader sees the old or the new, never a part.
 */
import { diagnosed, errorCode } from "../../base/errors.ts";
import { isMissing, isUnreadable, isUnwritable, unless } from "../../base/expected_errors.ts";
import { path } from "../paths.ts";
import { fileSystem, thisProcess } from "../runtime/runtime.ts";
import { isMountPoint, overwriteInPlace } from "./mounts.ts";
import { isFolder, realPath, stat } from "./read.ts";
import { makeFolder, openWriter, removeIfAllowed, rename, writeFile } from "./write.ts";

/** Sixteen hex digits. They need to differ between processes, not to be secret. */
export function randomId(): string {
  const half = (): string => Math.floor(Math.random() * 2 ** 32).toString(16).padStart(8, "0");
  return half() + half();
}

export function temporaryPath(folder: string): string {
  return path.join(folder, `.rocup-${randomId()}.tmp`);
}

export function isTemporaryName(name: string): boolean {
  return /^\.rocup-[0-9a-f]{16}\.tmp$/.test(name);
}

/**
 * Has `create` make a file or link, then puts that at `file`. Returns false if `mayReplace` refuses at the last moment.
 */
export function replaceWith(file: string, create: (temporary: string) => void, mayReplace = () => true): boolean {
  makeFolder(path.dirname(file));
  const temporary = temporaryPath(path.dirname(file));
  try {
    create(temporary);
    const isReplaced = mayReplace();
    if (isReplaced) rename(temporary, file);
    else removeIfAllowed(temporary);
    return isReplaced;
  } catch (error) {
    removeIfAllowed(temporary);
    throw error;
  }
}

export function writeAtomically(file: string, contents: string | Uint8Array, permissions?: number): void {
  replaceWith(file, (temporary) => writeFile(temporary, contents, { permissions }));
}

/**
 * Throws unless this user may write to a file, or create one in a folder. Only trying tells: modes leave out too much.
 */
export function checkWritable(place: string): void {
  if (!isFolder(place)) return checkFileWritable(place);
  const probe = temporaryPath(place);
  try {
    writeFile(probe, "");
  } catch (error) {
    throw Object.assign(error as Error, { path: place });
  }
  unless(isMissing, () => fileSystem.removeFile(probe));
}

function checkFileWritable(file: string): void {
  const isReadOnly = ((stat(file)?.mode ?? 0o200) & 0o222) === 0;
  try {
    fileSystem.open(file, "r+").close();
    // Windows renames nothing over a read-only file, even for a user who may open it.
    if (isReadOnly && thisProcess.os === "win32") throw Object.assign(new Error("it is read-only"), { code: "EPERM" });
  } catch (error) {
    if (!isReadOnly || !["EACCES", "EPERM"].includes(errorCode(error) ?? "")) throw error;
    const command = thisProcess.os === "win32" ? "attrib -r" : "chmod u+w";
    throw diagnosed(error, {
      cause: "permission denied, since the file is read-only",
      path: file,
      hints: [`if it may be changed, make it writable with \`${command}\`, and try again`],
    });
  }
}

/** As `writeAtomically`, but the file survives a power cut once this returns. */
export function writeDurably(file: string, contents: string | Uint8Array, permissions?: number): void {
  replaceWith(file, (temporary) => writeFile(temporary, contents, { permissions, flush: true }));
  flushFolder(path.dirname(file));
}

/**
 * Rewrites a file that belongs to the user: through its symlink, with its permissions, and flushed to the disk.
 *
 * @param isUnchanged Called just before the file is replaced. If it returns false, so does this, and the file is kept.
 */
export function rewriteUserFile(file: string, contents: Uint8Array, isUnchanged = () => true): boolean {
  const real = realPath(file) ?? file;
  const before = stat(real);
  // A rename would succeed on a read-only file, against its owner's wish.
  if (before) checkWritable(real);
  if (before && isMountPoint(real)) {
    overwriteInPlace(real, contents);
    return true;
  }
  const isReplaced = replaceWith(real, (temporary) => {
    // The permissions come first, since the contents may hold a password.
    const writer = openWriter(temporary);
    try {
      if (before && thisProcess.os !== "win32") {
        // A disk that gives all files one mode may refuse to set even that one.
        if (stat(temporary)?.mode !== before.mode) fileSystem.setPermissions(temporary, before.mode & 0o777);
        unless(isUnwritable, () => fileSystem.setOwner(temporary, before.uid, before.gid));
      }
      writer.write(contents);
      writer.flush();
    } finally {
      writer.close();
    }
  }, isUnchanged);
  flushFolder(path.dirname(real));
  return isReplaced;
}

/** A rename is on the disk only once its folder is. Windows and some network drives cannot flush a folder. */
function flushFolder(folder: string): void {
  if (thisProcess.os === "win32") return;
  const opened = unless(isUnreadable, () => fileSystem.open(folder, "r"));
  try {
    unless(isUnwritable, () => opened?.flush());
  } finally {
    opened?.close();
  }
}

/** Lends `work` an empty folder inside `parent`, and deletes whatever is left of it afterwards. */
export async function withStaging<T>(parent: string, work: (staging: string) => T | Promise<T>): Promise<T> {
  const staging = temporaryPath(parent);
  makeFolder(staging);
  try {
    return await work(staging);
  } finally {
    removeIfAllowed(staging);
  }
}
