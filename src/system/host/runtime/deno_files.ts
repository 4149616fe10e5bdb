import { errorCode } from "../../base/errors.ts";
import type { DenoApi, DenoFileInfo, DenoFileType } from "./deno.ts";
import type { FileInfo, FileSystem, FileType, OpenFile, OpenMode } from "./interface.ts";

const OPEN_OPTIONS: Record<OpenMode, object> = {
  "r": { read: true },
  "r+": { read: true, write: true },
  "w": { write: true, create: true, truncate: true },
  "wx": { write: true, createNew: true },
  "a": { append: true, create: true },
};

export function denoFiles(deno: DenoApi): FileSystem {
  function open(file: string, mode: OpenMode, permissions = 0o666): OpenFile {
    const opened = atPath(file, () => deno.openSync(file, { ...OPEN_OPTIONS[mode], mode: permissions }));
    return {
      read: (buffer) => opened.readSync(buffer) ?? 0,
      write: (bytes) => atPath(file, () => opened.writeSync(bytes)),
      info: () => fileInfo(opened.statSync()),
      truncate: (size) => opened.truncateSync(size),
      flush: () => atPath(file, () => opened.syncSync()),
      close: () => opened.close(),
    };
  }

  /** Deno has one call for files and empty folders alike. */
  function removeEmptyFolder(folder: string): void {
    if (!deno.lstatSync(folder).isDirectory) throw Object.assign(new Error("not a folder"), { code: "ENOTDIR" });
    deno.removeSync(folder);
  }

  return {
    stat: (file) => infoIfThere(file, deno.statSync),
    lstat: (file) => infoIfThere(file, deno.lstatSync),
    list: (folder) =>
      atPath(folder, () => Array.from(deno.readDirSync(folder), (each) => ({ name: each.name, ...fileType(each) }))),
    realPath: (file) => atPath(file, () => deno.realPathSync(file)),
    readLink: (file) => atPath(file, () => deno.readLinkSync(file)),
    readFile: (file) => atPath(file, () => deno.readFileSync(file)),
    open,
    makeFolder: (folder) => atPath(folder, () => deno.mkdirSync(folder, { recursive: true })),
    removeFile: (file) => atPath(file, () => deno.removeSync(file)),
    removeEmptyFolder: (folder) => atPath(folder, () => removeEmptyFolder(folder)),
    removeTree: (folder) => atPath(folder, () => deno.removeSync(folder, { recursive: true })),
    removeTreeInBackground: (folder) =>
      deno.remove(folder, { recursive: true }).catch((error) => Promise.reject(withPath(error, folder))),
    rename: (from, to) => atPath(to, () => deno.renameSync(from, to)),
    hardLink: (from, to) => atPath(to, () => deno.linkSync(from, to)),
    symlink: (target, file) => atPath(file, () => deno.symlinkSync(target, file)),
    copy: (from, to) => atPath(to, () => deno.copyFileSync(from, to)),
    setPermissions: (file, permissions) => atPath(file, () => deno.chmodSync(file, permissions)),
    setOwner: (file, uid, gid) => atPath(file, () => deno.chownSync(file, uid, gid)),
    setTimes: (file, accessed, modified) => atPath(file, () => deno.utimeSync(file, accessed, modified)),
  };
}

function atPath<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw withPath(error, path);
  }
}

/**
 * Deno names the path only inside its message, and gives no code for what Windows lacks. A TypeError with no code is
 * a bug in the caller, and must not get a code by which it could be ignored.
 */
function withPath(error: unknown, path: string): unknown {
  if (!(error instanceof Error)) return error;
  const isBug = error instanceof TypeError && !path.includes("\0") && !error.message.includes("os error");
  return Object.assign(error, { path, code: errorCode(error) ?? (isBug ? undefined : "UNKNOWN") });
}

function infoIfThere(file: string, describe: (file: string) => DenoFileInfo): FileInfo | undefined {
  try {
    return fileInfo(describe(file));
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw withPath(error, file);
  }
}

const yes = (): boolean => true;
const no = (): boolean => false;

function fileType({ isFile, isDirectory, isSymlink }: DenoFileType): FileType {
  return { isFile: isFile ? yes : no, isDirectory: isDirectory ? yes : no, isSymbolicLink: isSymlink ? yes : no };
}

function fileInfo(info: DenoFileInfo): FileInfo {
  return {
    size: info.size,
    mode: info.mode ?? 0o666,
    uid: info.uid ?? 0,
    gid: info.gid ?? 0,
    dev: info.dev,
    ino: info.ino ?? 0,
    nlink: info.nlink ?? 1,
    atimeMs: info.atime?.getTime() ?? 0,
    mtimeMs: info.mtime?.getTime() ?? 0,
    ...fileType(info),
  };
}
