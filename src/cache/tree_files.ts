/** Comparing a folder with its receipt, and filling one folder from another. */
import fs from "node:fs";
import path from "node:path";
import type { TreeFile } from "../archive/unpack.ts";
import { explain } from "../base/errors.ts";
import { KiB } from "../base/limits.ts";
import { temporaryPath } from "../host/atomic.ts";
import { bestEffort, linkOrCopy, listFolder, lstat, makeFolder, remove, rename } from "../host/files.ts";
import { peek } from "../host/peek.ts";
import { RECEIPT_NAME } from "./receipt.ts";

/** The quick check: which files are not there at all. */
export function missingFiles(folder: string, files: TreeFile[]): TreeFile[] {
  // One listing answers for all the files at the top, which is where most of a package's are.
  const listed = new Set(bestEffort(() => fs.readdirSync(folder)));
  return files.filter((file) => {
    if (listed.has(file.path)) return false;
    const full = `${folder}/${file.path}`;
    return file.link === undefined ? !fs.existsSync(full) : !lstat(full);
  });
}

/** The thorough check: how a file differs from its record, if it does. */
export function findDamage(folder: string, file: TreeFile): string | undefined {
  const full = path.join(folder, file.path);
  try {
    const stats = lstat(full);
    if (!stats) return "is missing";
    if (file.link !== undefined) {
      return stats.isSymbolicLink() && fs.readlinkSync(full) === file.link ? undefined : "has changed";
    }
    if (!stats.isFile() || stats.size !== file.size || checksumFile(full) !== file.crc32) return "has changed";
    const lostMode = file.executable && process.platform !== "win32" && (stats.mode & 0o111) === 0;
    return lostMode ? "is no longer executable" : undefined;
  } catch (error) {
    return `cannot be read (${explain(error).message})`;
  }
}

/** Records the files of a folder that did not come from an archive. */
export function describeFiles(folder: string, below = ""): TreeFile[] {
  return listFolder(path.join(folder, below)).flatMap((child): TreeFile[] => {
    const name = path.posix.join(below, child.name);
    const full = path.join(folder, name);
    if (child.isDirectory()) return describeFiles(folder, name);
    if (!child.isFile() || name === RECEIPT_NAME) return [];
    return [{ path: name, size: fs.statSync(full).size, crc32: checksumFile(full) }];
  });
}

function checksumFile(file: string): number {
  const { crc32 } = process.getBuiltinModule("node:zlib");
  return peek(file, (descriptor, { size }) => {
    const buffer = Buffer.allocUnsafe(Math.min(size + 1, 512 * KiB));
    let checksum = 0;
    for (let length; (length = fs.readSync(descriptor, buffer, 0, buffer.length, null)) > 0;) {
      checksum = crc32(buffer.subarray(0, length), checksum);
    }
    return checksum;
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
  else fs.symlinkSync(file.link, destination);
}
