/** Comparing a folder with its receipt, and filling one folder from another. */
import type { TreeFile } from "../../system/archive/unpack.ts";
import { explain } from "../../system/base/errors.ts";
import { isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { temporaryPath } from "../../system/host/files/atomic.ts";
import { makeExecutable } from "../../system/host/files/permissions.ts";
import {
  exists,
  type FileInfo,
  lacksExecutableBit,
  listFolder,
  listIfReadable,
  lstat,
  readSymlink,
} from "../../system/host/files/read.ts";
import { fileCrc32, type ReadOptions } from "../../system/host/files/read_parts.ts";
import { linkOrCopy, makeFolder, makeSymlink, remove, rename } from "../../system/host/files/write.ts";
import { path, slashPath } from "../../system/host/paths.ts";
import { RECEIPT_NAME } from "./receipt.ts";
import { describeSymlink, symlinkFinder, withoutSymlinked } from "./symlinks.ts";

/** The quick check: which files are not there at all. */
export function missingFiles(folder: string, files: TreeFile[]): TreeFile[] {
  // One listing answers for all the files at the top, which is where most of a package's are.
  const listed = new Set(listIfReadable(folder).map(({ name }) => name));
  return files.filter((file) => {
    if (listed.has(file.path)) return false;
    const full = `${folder}/${file.path}`;
    return file.link === undefined ? !exists(full) : !lstat(full);
  });
}

/** How a file differs from its record in kind, size or mode, which takes no reading. */
export function findPlainDamage(folder: string, file: TreeFile): string | undefined {
  try {
    return compareWithRecord(folder, file, lstat(`${folder}/${file.path}`));
  } catch (error) {
    return unreadable(error);
  }
}

/** As `findPlainDamage`, for a caller that has looked at the file already. */
export function compareWithRecord(folder: string, file: TreeFile, stats: FileInfo | undefined): string | undefined {
  if (!stats) return "is missing";
  if (file.link !== undefined) {
    if (!stats.isSymbolicLink()) return "is no longer a link";
    return readSymlink(`${folder}/${file.path}`) === file.link ? undefined : "has changed";
  }
  if (!stats.isFile() || stats.size !== file.size) return "has changed";
  return file.executable && lacksExecutableBit(stats) ? "is no longer executable" : undefined;
}

/** The thorough check: how a file differs from its record, if it does. */
export function findDamage(folder: string, file: TreeFile, options?: ReadOptions): string | undefined {
  const plain = findPlainDamage(folder, file);
  if (plain !== undefined || file.link !== undefined) return plain;
  try {
    return fileCrc32(path.join(folder, file.path), options) === file.crc32 ? undefined : "has changed";
  } catch (error) {
    return unreadable(error);
  }
}

export interface FolderDamage {
  /** One line for each file that differs from its record, and one for each of `symlinks`. */
  problems: string[];
  /** The user's symlinks behind which a file differs. */
  symlinks: string[];
}

export function inspectFolder(folder: string, files: TreeFile[], { readsContents = false }): FolderDamage {
  const symlinkTo = symlinkFinder(folder);
  const lines: string[] = [];
  const symlinks = new Set<string>();
  for (const file of files) {
    // Restoring the access time is a write, so it is not done to a file behind a symlink.
    const damage = readsContents
      ? findDamage(folder, file, { keepAccessTime: symlinkTo(file) === undefined })
      : findPlainDamage(folder, file);
    if (damage === undefined) continue;
    const symlink = symlinkTo(file);
    if (symlink === undefined) lines.push(`${path.join(folder, file.path)} ${damage}`);
    else symlinks.add(symlink);
  }
  if (lines.length > 0 && !lstat(folder)) return { problems: [`${folder} is missing`], symlinks: [] };
  return { problems: [...[...symlinks].map(describeSymlink), ...lines], symlinks: [...symlinks] };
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
    const { size = 0, mode = 0 } = lstat(full) ?? {};
    return [{ path: name, size, crc32: fileCrc32(full), ...(mode & 0o111) !== 0 && { executable: true } }];
  });
}

/** Fills a folder that nobody reads yet with hard links. */
export function linkFiles(from: string, to: string, files: TreeFile[]): void {
  for (const folder of new Set([".", ...files.map((file) => path.dirname(file.path))])) {
    makeFolder(path.join(to, folder));
  }
  for (const file of files) linkFile(from, file, path.join(to, file.path));
}

/**
 * Puts files into a folder that is in use, one rename each, and skips those behind a user's symlink.
 * `scratch` is where a killed run leaves its leftovers.
 */
export function replaceFiles(
  { from, to, scratch }: Record<"from" | "to" | "scratch", string>,
  files: TreeFile[],
): void {
  for (const file of withoutSymlinked(to, files)) {
    const destination = path.join(to, file.path);
    const temporary = temporaryPath(scratch);
    try {
      linkFile(from, file, temporary);
      makeFolder(path.dirname(destination));
      // An archiver that follows links turns one to a folder into a folder, which no rename replaces.
      if (file.link !== undefined && lstat(destination)?.isDirectory()) remove(destination);
      rename(temporary, destination);
    } finally {
      remove(temporary);
    }
  }
}

/** The repairs that take no download: a receipt holds each link's target, and says what is executable. */
export function restoreLinksAndModes(folder: string, files: TreeFile[], scratch: string): void {
  for (const file of withoutSymlinked(folder, files.filter((each) => findPlainDamage(folder, each)))) {
    unless(isUnwritable, () => {
      if (file.link !== undefined) replaceFiles({ from: folder, to: folder, scratch }, [file]);
      else if (!findDamage(folder, withoutMode(file))) makeExecutable(path.join(folder, file.path));
    });
  }
}

/** For a folder that the compiler may have unpacked itself, which has no executable bits. */
export function withoutMode(file: TreeFile): TreeFile {
  return { ...file, executable: undefined };
}

function linkFile(from: string, file: TreeFile, destination: string): void {
  if (file.link === undefined) linkOrCopy(path.join(from, file.path), destination);
  else makeSymlink(destination, file.link);
}
