/**
 * The one unpacker. It writes into a new, empty folder, and makes symbolic links only after everything else,
 * so no entry can be written through one.
 */
import fs from "node:fs";
import path from "node:path";
import { errorCode } from "../base/errors.ts";
import { enforce, type Limit, LIMITS } from "../base/limits.ts";
import { linkOrCopy, writeAll } from "../host/files.ts";
import { type ArchiveEntry, checkSymlink, safePath } from "./entry.ts";
import { UnsafeArchiveError } from "./errors.ts";
import { zlib } from "./zlib.ts";

export interface UnpackRules {
  maxBytes: Limit;
  windows: boolean;
  /** Links are always checked; without this they are then left out. */
  symlinks: boolean;
  /** The tree starts in whichever top folder holds this file, which is made executable. */
  program?: string;
}

/** A regular file, or with `link` a symbolic link. Paths are relative, with forward slashes. */
export interface TreeFile {
  path: string;
  size: number;
  crc32: number;
  executable?: true;
  link?: string;
}

export interface Tree {
  folder: string;
  files: TreeFile[];
}

export async function unpack(entries: AsyncIterable<ArchiveEntry>, folder: string, rules: UnpackRules): Promise<Tree> {
  const files = new Map<string, TreeFile>();
  const symlinks = new Map<string, string>();
  const folders = new Set(["."]);
  let entryCount = 0;
  let bytes = 0;
  let nameBytes = 0;

  function makeFolders(name: string): void {
    if (folders.has(name)) return;
    makeFolders(path.posix.dirname(name));
    enforce(LIMITS.entries, folders.add(name).size - 1 + files.size + symlinks.size, "the archive");
    fs.mkdirSync(path.join(folder, name), { recursive: true });
  }

  async function place(entry: ArchiveEntry, name: string): Promise<void> {
    if (entry.type === "folder") return makeFolders(name);
    if (entry.type === "special") throw new UnsafeArchiveError(name, "is a device or a pipe");
    makeFolders(path.posix.dirname(name));
    const original = entry.type === "hardlink" ? files.get(safePath(entry.target, rules.windows)) : undefined;
    if (original?.path === name) return;
    // As in tar, the later of two entries with one name wins.
    const file = path.join(folder, name);
    if (files.delete(name)) fs.unlinkSync(file);
    symlinks.delete(name);
    if (entry.type === "symlink") return void symlinks.set(name, entry.target);
    enforce(rules.maxBytes, bytes += original?.size ?? entry.size, "the archive");
    if (entry.type === "hardlink") {
      if (!original) throw new UnsafeArchiveError(name, "is a hard link to something outside the archive");
      linkOrCopy(path.join(folder, original.path), file);
      return void files.set(name, { ...original, path: name });
    }
    const executable = entry.executable || (name.split("/").length <= 2 && path.basename(name) === rules.program);
    const crc32 = await writeFile(file, entry.body, executable);
    files.set(name, { path: name, size: entry.size, crc32, ...executable && { executable } });
  }

  fs.mkdirSync(folder);
  for await (const entry of entries) {
    enforce(LIMITS.entries, ++entryCount, "the archive");
    enforce(LIMITS.names, nameBytes += entry.name.length + entry.target.length, "the archive");
    const name = safePath(entry.name, rules.windows) || ".";
    await place(entry, name).catch((error) => Promise.reject(asClash(name, error)));
  }

  const prefix = treePrefix([...files.keys(), ...symlinks.keys()], rules.program);
  for (const [name, link] of symlinks) {
    checkSymlink(name.startsWith(prefix) ? name.slice(prefix.length) : name, link);
    if (folders.has(name)) throw new UnsafeArchiveError(name, "is a link that other entries lead through");
    if (!rules.symlinks) continue;
    try {
      fs.symlinkSync(link, path.join(folder, name));
    } catch (error) {
      throw asClash(name, error);
    }
    files.set(name, { path: name, size: 0, crc32: 0, link });
  }
  return {
    folder: path.resolve(folder, prefix),
    files: [...files.values()]
      .filter((file) => file.path.startsWith(prefix))
      .map((file) => ({ ...file, path: file.path.slice(prefix.length) })),
  };
}

/** Of an entry's mode only "executable or not" is kept, and the umask applies. */
async function writeFile(file: string, body: AsyncIterable<Uint8Array>, executable: boolean): Promise<number> {
  const descriptor = fs.openSync(file, "wx", executable ? 0o777 : 0o666);
  let crc32 = 0;
  try {
    for await (const chunk of body) {
      crc32 = zlib.crc32(chunk, crc32);
      writeAll(descriptor, chunk);
    }
  } finally {
    fs.closeSync(descriptor);
  }
  return crc32;
}

function treePrefix(names: string[], program: string | undefined): string {
  if (program === undefined || names.includes(program)) return "";
  return names.find((name) => name.slice(name.indexOf("/") + 1) === program)?.slice(0, -program.length) ?? "";
}

function asClash(name: string, error: unknown): unknown {
  const clashes = ["EEXIST", "ENOTDIR", "EISDIR"].includes(errorCode(error) ?? "");
  return clashes ? new UnsafeArchiveError(name, "clashes with another entry") : error;
}
