/** File operations that rocup relies on. Those that read treat a missing file as an answer, not an error. */
import fs from "node:fs";
import path from "node:path";
import { errorCode } from "../base/errors.ts";
import { parseJson } from "../base/json.ts";
import { enforce, LIMITS } from "../base/limits.ts";
import { decodeText, type Text } from "../base/text.ts";
import { crashPoint } from "./crash_point.ts";

function isMissing(error: unknown): boolean {
  const code = errorCode(error);
  return code === "ENOENT" || code === "ENOTDIR";
}

export function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** Does work that may fail harmlessly, such as writing a hint to a read-only cache. Bugs still throw. */
export function bestEffort<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return undefined;
  }
}

/** Describes a path without following a link. */
export function lstat(file: string): fs.Stats | undefined {
  return unlessMissing(() => fs.lstatSync(file, { throwIfNoEntry: false }));
}

export function stat(file: string): fs.Stats | undefined {
  return unlessMissing(() => fs.statSync(file, { throwIfNoEntry: false }));
}

export function realPath(file: string): string | undefined {
  return bestEffort(() => fs.realpathSync(file));
}

export function listFolder(folder: string): fs.Dirent[] {
  return unlessMissing(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
}

/** Reads a file that rocup wrote. One that is gone or garbled is undefined: the caller still checks its shape. */
export function readJson(file: string): unknown {
  const text = bestEffort(() => fs.readFileSync(file, "utf8"));
  return text === undefined ? undefined : parseJson(text);
}

export function isInside(file: string, folder: string): boolean {
  return file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

export function makeFolder(folder: string): void {
  fs.mkdirSync(folder, { recursive: true });
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) {
    written += fs.writeSync(descriptor, bytes, written, bytes.length - written);
  }
}

/** Virus scanners and indexers hold new files for a moment. Milliseconds to wait after each refusal: */
const RENAME_PAUSES = [10, 40, 150, 400, 900];

export function rename(from: string, to: string): void {
  crashPoint();
  for (let attempt = 0;; attempt++) {
    try {
      fs.renameSync(from, to);
      return crashPoint();
    } catch (error) {
      const pause = RENAME_PAUSES[attempt];
      if (pause === undefined || !["EPERM", "EACCES", "EBUSY"].includes(errorCode(error) ?? "")) throw error;
      sleepSync(pause);
    }
  }
}

export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Deletes a file, a link (never its target) or a whole folder. */
export function remove(file: string): void {
  const stats = lstat(file);
  if (!stats) return;
  if (stats.isDirectory()) fs.rmSync(file, { recursive: true, force: true });
  else unlessMissing(() => fs.unlinkSync(file));
  crashPoint();
}

/** Deletes `folder` and its parents for as long as they are empty, stopping below `top`. */
export function removeEmptyFolders(folder: string, top: string): void {
  for (let next = folder; isInside(next, top); next = path.dirname(next)) {
    if (!bestEffort(() => (fs.rmdirSync(next), true))) return;
  }
}

/** Makes a hard link, or a copy on file systems that have none. */
export function linkOrCopy(from: string, to: string): void {
  try {
    fs.linkSync(from, to);
  } catch (error) {
    if (isMissing(error) || errorCode(error) === "EEXIST") throw error;
    fs.copyFileSync(from, to, fs.constants.COPYFILE_EXCL);
  }
}

/** Reads a settings or pin file. Anything but a regular file counts as missing, so a pipe cannot block rocup. */
export function readSmallText(file: string): Text | undefined {
  const stats = stat(file);
  if (!stats?.isFile()) return undefined;
  enforce(LIMITS.text, stats.size, file);
  return decodeText(fs.readFileSync(file));
}

export function isFile(file: string): boolean {
  return bestEffort(() => stat(file))?.isFile() === true;
}

export function isFolder(file: string): boolean {
  return bestEffort(() => stat(file))?.isDirectory() === true;
}
