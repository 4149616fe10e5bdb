import type { FileSystem, OpenFile, OpenMode } from "./interface.ts";

export function nodeFiles(): FileSystem {
  const fs = process.getBuiltinModule("node:fs");

  function open(file: string, mode: OpenMode, permissions = 0o666): OpenFile {
    const descriptor = fs.openSync(file, mode, permissions);
    return {
      read: (buffer) => fs.readSync(descriptor, buffer, 0, buffer.length, null),
      write: (bytes) => atPath(file, () => fs.writeSync(descriptor, bytes, 0, bytes.length)),
      info: () => fs.fstatSync(descriptor),
      truncate: (size) => fs.ftruncateSync(descriptor, size),
      flush: () => atPath(file, () => fs.fsyncSync(descriptor)),
      close: () => fs.closeSync(descriptor),
    };
  }

  return {
    stat: (file) => fs.statSync(file, { throwIfNoEntry: false }),
    lstat: (file) => fs.lstatSync(file, { throwIfNoEntry: false }),
    list: (folder) => fs.readdirSync(folder, { withFileTypes: true }),
    realPath: (file) => fs.realpathSync(file),
    readLink: (file) => fs.readlinkSync(file),
    readFile: (file) => fs.readFileSync(file),
    open,
    makeFolder(folder) {
      fs.mkdirSync(folder, { recursive: true });
    },
    removeFile: (file) => fs.unlinkSync(file),
    removeEmptyFolder: (folder) => fs.rmdirSync(folder),
    removeTree: (folder) => fs.rmSync(folder, { recursive: true, force: true }),
    removeTreeInBackground: (folder) => fs.promises.rm(folder, { recursive: true, force: true }),
    rename: (from, to) => fs.renameSync(from, to),
    hardLink: (from, to) => fs.linkSync(from, to),
    symlink: (target, file) => fs.symlinkSync(target, file),
    copy: (from, to) => fs.copyFileSync(from, to),
    setPermissions: (file, permissions) => fs.chmodSync(file, permissions),
    setOwner: (file, uid, gid) => fs.chownSync(file, uid, gid),
    setTimes: (file, accessed, modified) => fs.utimesSync(file, accessed, modified),
  };
}

/** An error on a descriptor names no file, and so would not say which disk is full. */
function atPath<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw Object.assign(error as Error, { path });
  }
}
