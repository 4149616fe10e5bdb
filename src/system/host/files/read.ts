/** Reading the disk. A missing file is an answer here, not an error. */
import { utf8Text } from "../../base/bytes.ts";
import { isMissing, isUnreadable, unless } from "../../base/expected_errors.ts";
import { parseJson } from "../../base/json.ts";
import { enforce, LIMITS } from "../../base/limits.ts";
import { decodeText, type Text } from "../../base/text.ts";
import type { FileInfo, FolderEntry } from "../runtime/interface.ts";
import { fileSystem, thisProcess } from "../runtime/runtime.ts";

export type { FileInfo, FolderEntry };

/** Describes a path without following a link. */
export function lstat(file: string): FileInfo | undefined {
  return unless(isMissing, () => fileSystem.lstat(file));
}

export function stat(file: string): FileInfo | undefined {
  return unless(isMissing, () => fileSystem.stat(file));
}

/** Whether the path leads anywhere that can be reached. */
export function exists(file: string): boolean {
  return unless(isUnreadable, () => fileSystem.stat(file)) !== undefined;
}

export function isFile(file: string): boolean {
  return unless(isUnreadable, () => fileSystem.stat(file))?.isFile() === true;
}

export function isFolder(file: string): boolean {
  return unless(isUnreadable, () => fileSystem.stat(file))?.isDirectory() === true;
}

export function isSymlink(file: string): boolean {
  return unless(isUnreadable, () => fileSystem.lstat(file))?.isSymbolicLink() === true;
}

/** Whether a file has lost the permission to run. Windows has no such permission. */
export function lacksExecutableBit({ mode }: FileInfo): boolean {
  return thisProcess.os !== "win32" && (mode & 0o111) === 0;
}

export function realPath(file: string): string | undefined {
  return unless(isUnreadable, () => fileSystem.realPath(file));
}

/** A symbolic link's target as written; undefined for anything else. */
export function readSymlink(file: string): string | undefined {
  return unless(isUnreadable, () => fileSystem.readLink(file));
}

export function listFolder(folder: string): FolderEntry[] {
  return unless(isMissing, () => fileSystem.list(folder)) ?? [];
}

/** For a search in which a folder that cannot be listed counts as empty. */
export function listIfReadable(folder: string): FolderEntry[] {
  return unless(isUnreadable, () => fileSystem.list(folder)) ?? [];
}

export function readBytes(file: string): Uint8Array | undefined {
  return unless(isMissing, () => fileSystem.readFile(file));
}

/** Reads UTF-8 that a program wrote. For what people save, there is `readSmallText`. */
export function readText(file: string): string | undefined {
  const bytes = readBytes(file);
  return bytes && utf8Text(bytes);
}

/** Reads a file that rocup wrote. One that is gone or garbled is undefined: the caller still checks its shape. */
export function readJson(file: string): unknown {
  const text = unless(isUnreadable, () => readText(file));
  return text === undefined ? undefined : parseJson(text);
}

/** Reads a settings or pin file. Anything but a regular file counts as missing, so a pipe cannot block rocup. */
export function readSmallText(file: string): Text | undefined {
  const stats = stat(file);
  if (!stats?.isFile()) return undefined;
  enforce(LIMITS.text, stats.size, file);
  return decodeText(fileSystem.readFile(file));
}

/** The bytes that can still be written to a folder's disk, if the system says. */
export function freeSpace(folder: string): number | undefined {
  const disk = unless(isUnreadable, () => process.getBuiltinModule("node:fs").statfsSync(folder));
  return disk && disk.bavail * disk.bsize;
}
