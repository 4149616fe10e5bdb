/** Comparing a folder with its receipt, and filling one folder from another. */
import type { TreeFile } from "../archive/unpack.ts";
import { bestEffort, explain } from "../base/errors.ts";
import { temporaryPath } from "../host/files/atomic.ts";
import { exists, lacksExecutableBit, listFolder, lstat, readSymlink } from "../host/files/read.ts";
import { fileCrc32 } from "../host/files/read_parts.ts";
import { linkOrCopy, makeFolder, makeSymlink, remove, rename } from "../host/files/write.ts";
import { path, slashPath } from "../host/paths.ts";
import { RECEIPT_NAME } from "./receipt.ts";

/** The quick check: which files are not there at all. */
export function missingFiles(folder: string, files: TreeFile[]): TreeFile[] {
  // One listing answers for all the files at the top, which is where most of a package's are.
  const listed = new Set(bestEffort(() => listFolder(folder))?.map(({ name }) => name));
  return files.filter((file) => {
    if (listed.has(file.path)) return false;
    const full = `${folder}/${file.path}`;
    return file.link === undefined ? !exists(full) : !lstat(full);
  });
}

/** How a file differs from its record in kind, size or mode, which takes no reading. */
export function findPlainDamage(folder: string, file: TreeFile): string | undefined {
  const full = `${folder}/${file.path}`;
  try {
    const stats = lstat(full);
    if (!stats) return "is missing";
    if (file.link !== undefined) {
      if (!stats.isSymbolicLink()) return "is no longer a link";
      return readSymlink(full) === file.link ? undefined : "has changed";
    }
    if (!stats.isFile() || stats.size !== file.size) return "has changed";
    return file.executable && lacksExecutableBit(stats) ? "is no longer executable" : undefined;
  } catch (error) {
    return unreadable(error);
  }
}

/** The thorough check: how a file differs from its record, if it does. */
export function findDamage(folder: string, file: TreeFile): string | undefined {
  const plain = findPlainDamage(folder, file);
  if (plain !== undefined || file.link !== undefined) return plain;
  try {
    return fileCrc32(path.join(folder, file.path)) === file.crc32 ? undefined : "has changed";
  } catch (error) {
    return unreadable(error);
  }
}

function unreadable(error: unknown): string {
  return `cannot be read (${explain(error).message})`;
}

/** Records the files of a folder that did not come from an archive. */
export function describeFiles(folder: string, below = ""): TreeFile[] {
  return listFolder(path.join(folder, below)).flatMap((child): TreeFile[] => {
    const name = slashPath.join(below, child.name);
    const full = path.join(folder, name);
    if (child.isDirectory()) return describeFiles(folder, name);
    if (!child.isFile() || name === RECEIPT_NAME) return [];
    return [{ path: name, size: lstat(full)?.size ?? 0, crc32: fileCrc32(full) }];
  });
}

/** Fills a folder that nobody reads yet with hard links. */
export function linkFiles(from: string, to: string, files: TreeFile[]): void {
  for (const folder of new Set([".", ...files.map((file) => path.dirname(file.path))])) {
    makeFolder(path.join(to, folder));
  }
  for (const file of files) linkFile(from, file, path.join(to, file.path));
}

/** Puts files into a folder that is in use, one rename each. `scratch` is where a killed run leaves its leftovers. */
export function replaceFiles(
  { from, to, scratch }: Record<"from" | "to" | "scratch", string>,
  files: TreeFile[],
): void {
  for (const file of files) {
    const destination = path.join(to, file.path);
    const temporary = temporaryPath(scratch);
    try {
      linkFile(from, file, temporary);
      makeFolder(path.dirname(destination));
      rename(temporary, destination);
    } finally {
      remove(temporary);
    }
  }
}

function linkFile(from: string, file: TreeFile, destination: string): void {
  if (file.link === undefined) linkOrCopy(path.join(from, file.path), destination);
  else makeSymlink(destination, file.link);
}
