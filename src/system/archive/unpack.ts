/**
 * The one unpacker. It writes into a new, empty folder, and makes symbolic links only after everything else,
 * so no entry can be written through one.
 */
import { errorCode } from "../base/errors.ts";
import { enforce, type Limit, LIMITS } from "../base/limits.ts";
import { zlib } from "../host/codecs.ts";
import { linkOrCopy, makeFolder, makeSymlink, openWriter, remove } from "../host/files/write.ts";
import { path, slashPath } from "../host/paths.ts";
import { type ArchiveEntry, checkSymlink, safePath } from "./entry.ts";
import { UnsafeArchiveError } from "./errors.ts";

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
    makeFolders(slashPath.dirname(name));
    folders.add(name);
    enforce(LIMITS.entries, folders.size - 1 + files.size + symlinks.size, "the archive");
    makeFolder(path.join(folder, name));
  }

  async function place(entry: ArchiveEntry, name: string): Promise<void> {
    if (entry.type === "folder") return makeFolders(name);
    if (entry.type === "special") throw new UnsafeArchiveError(name, "is a device or a pipe");
    makeFolders(slashPath.dirname(name));
    const original = entry.type === "hardlink" ? files.get(safePath(entry.target, rules.windows)) : undefined;
    if (original?.path === name) return;
    // As in tar, the later of two entries with one name wins.
    const file = path.join(folder, name);
    if (files.has(name)) remove(file);
    files.delete(name);
    symlinks.delete(name);
    if (entry.type === "symlink") {
      symlinks.set(name, entry.target);
      return;
    }
    bytes += original?.size ?? entry.size;
    enforce(rules.maxBytes, bytes, "the archive");
    if (entry.type === "hardlink") {
      if (!original) throw new UnsafeArchiveError(name, "is a hard link to something outside the archive");
      linkOrCopy(path.join(folder, original.path), file);
      files.set(name, { ...original, path: name });
      return;
    }
    const executable = entry.executable || (name.split("/").length <= 2 && path.basename(name) === rules.program);
    const crc32 = await writeEntry(file, entry.body, executable);
    files.set(name, { path: name, size: entry.size, crc32, ...executable && { executable } });
  }

  makeFolder(folder);
  for await (const entry of entries) {
    entryCount++;
    nameBytes += entry.name.length + entry.target.length;
    enforce(LIMITS.entries, entryCount, "the archive");
    enforce(LIMITS.names, nameBytes, "the archive");
    const name = safePath(entry.name, rules.windows) || ".";
    await place(entry, name).catch((error) => Promise.reject(asClash(name, error)));
  }

  const prefix = treePrefix([...files.keys(), ...symlinks.keys()], rules.program);
  for (const [name, link] of symlinks) {
    checkSymlink(name.startsWith(prefix) ? name.slice(prefix.length) : name, link);
    if (folders.has(name)) throw new UnsafeArchiveError(name, "is a link that other entries lead through");
    if (!rules.symlinks) continue;
    try {
      makeSymlink(path.join(folder, name), link);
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
async function writeEntry(file: string, body: AsyncIterable<Uint8Array>, executable: boolean): Promise<number> {
  const writer = openWriter(file, { permissions: executable ? 0o777 : 0o666 });
  let crc32 = 0;
  try {
    for await (const chunk of body) {
      crc32 = zlib().crc32(chunk, crc32);
      writer.write(chunk);
    }
  } finally {
    writer.close();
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
