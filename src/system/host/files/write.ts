/** Changing the disk. What others may read meanwhile goes through atomic.ts. */
import { utf8Bytes } from "../../base/bytes.ts";
import { diagnosed, errorCode, MOVE_FOLDERS } from "../../base/errors.ts";
import { diskAllows, isMissing, isUnwritable, unless } from "../../base/expected_errors.ts";
import { sleepSync } from "../../base/sleep.ts";
import { isInside, path } from "../paths.ts";
import { fileSystem } from "../runtime/runtime.ts";
import { crashPoint } from "./crash_point.ts";
import { isMountPoint, withMountNamed } from "./mounts.ts";
import { isFile, isFolder, isSymlink, listFolder, lstat } from "./read.ts";

export interface FileWriter {
  write(contents: string | Uint8Array): void;
  /** Waits until what was written is on the disk. */
  flush(): void;
  close(): void;
}

export interface WriteOptions {
  /** What to do with a file that is there already. The default refuses it. `replace` never writes through a symlink. */
  existing?: "replace" | "append";
  /** Of a new file; the umask applies. */
  permissions?: number;
}

export function openWriter(file: string, { existing, permissions }: WriteOptions = {}): FileWriter {
  if (existing === "replace" && isSymlink(file)) remove(file);
  const opened = fileSystem.open(file, existing === "replace" ? "w" : existing === "append" ? "a" : "wx", permissions);
  function write(contents: string | Uint8Array): void {
    const bytes = typeof contents === "string" ? utf8Bytes(contents) : contents;
    for (let written = 0; written < bytes.length;) written += opened.write(bytes.subarray(written));
  }
  return { write, flush: opened.flush, close: opened.close };
}

export function writeFile(
  file: string,
  contents: string | Uint8Array,
  options?: WriteOptions & { flush?: boolean },
): void {
  const writer = openWriter(file, options);
  try {
    writer.write(contents);
    if (options?.flush) writer.flush();
  } finally {
    writer.close();
  }
}

export async function writeChunks(
  file: string,
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  options?: WriteOptions,
): Promise<void> {
  const writer = openWriter(file, options);
  try {
    for await (const chunk of chunks) writer.write(chunk);
  } finally {
    writer.close();
  }
}

export function makeFolder(folder: string): void {
  fileSystem.makeFolder(folder);
}

/** Makes a new folder that only this user can open. A disk that has no permissions keeps its default. */
export function makePrivateFolder(folder: string): void {
  makeFolder(folder);
  unless(isUnwritable, () => fileSystem.setPermissions(folder, 0o700));
}

/** What disks with no links answer. Deno has no code for some of these. */
const NO_LINKS = ["EPERM", "EACCES", "ENOSYS", "ENOTSUP", "EOPNOTSUPP", "UNKNOWN"];

export function makeSymlink(file: string, target: string): void {
  try {
    fileSystem.symlink(target, file);
  } catch (error) {
    // A folder that takes nothing at all gives the same codes, so a plain file is tried in the link's place.
    if (!NO_LINKS.includes(errorCode(error) ?? "") || !diskAllows(() => writeFile(file, ""))) throw error;
    removeIfAllowed(file);
    throw diagnosed(error, {
      cause: "symbolic links cannot be made on this disk",
      path: path.dirname(file),
      hints: [`use a disk that has them, which FAT and exFAT do not: ${MOVE_FOLDERS}`],
    });
  }
}

/** Dates a file, in seconds since 1970. */
export function touch(file: string, time: number): void {
  fileSystem.setTimes(file, time, time);
}

export function copyFile(from: string, to: string, permissions?: number): void {
  fileSystem.copy(from, to);
  if (permissions !== undefined) fileSystem.setPermissions(to, permissions);
}

/** Copies a file or a folder. Links become what they lead to, and one that leads nowhere is left out. */
export function copyTree(from: string, to: string): void {
  if (isFile(from)) copyFile(from, to);
  if (!isFolder(from)) return;
  makeFolder(to);
  for (const { name } of listFolder(from)) copyTree(path.join(from, name), path.join(to, name));
}

/** Makes a hard link, or a copy on file systems that have none. */
export function linkOrCopy(from: string, to: string): void {
  try {
    fileSystem.hardLink(from, to);
  } catch (error) {
    if (isMissing(error) || lstat(to)) throw error;
    copyFile(from, to);
  }
}

/** Virus scanners and indexers hold new files for a moment. Milliseconds to wait after each refusal: */
const RENAME_PAUSES = [10, 40, 150, 400, 900];

export function rename(from: string, to: string): void {
  crashPoint();
  for (let attempt = 0;; attempt++) {
    try {
      fileSystem.rename(from, to);
      return crashPoint();
    } catch (error) {
      const pause = RENAME_PAUSES[attempt];
      const mayPass = ["EPERM", "EACCES", "EBUSY"].includes(errorCode(error) ?? "") && !isMountPoint(to);
      if (pause === undefined || !mayPass) throw withMountNamed(error, to);
      sleepSync(pause);
    }
  }
}

/** Deletes a file, a link (never its target) or a whole folder. */
export function remove(file: string): void {
  const stats = lstat(file);
  if (!stats) return;
  try {
    unless(isMissing, () => stats.isDirectory() ? fileSystem.removeTree(file) : fileSystem.removeFile(file));
  } catch (error) {
    throw withMountNamed(error, file);
  }
  crashPoint();
}

/** For tidying: what the disk will not let go of stays. */
export function removeIfAllowed(file: string): void {
  unless(isUnwritable, () => remove(file));
}

/** Deletes a folder on one of the runtime's worker threads. */
export function removeInBackground(folder: string): Promise<void> {
  return fileSystem.removeTreeInBackground(folder);
}

/** Returns whether it deleted the folder. */
export function removeIfEmpty(folder: string): boolean {
  return diskAllows(() => fileSystem.removeEmptyFolder(folder));
}

/** Deletes `folder` and its parents for as long as they are empty, stopping below `top`. */
export function removeEmptyFolders(folder: string, top: string): void {
  for (let next = folder; isInside(next, top); next = path.dirname(next)) {
    if (!removeIfEmpty(next)) return;
  }
}
