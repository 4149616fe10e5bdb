/**
 * What rocup needs of a runtime. Deno's own API serves one side and Node's the other, because on Deno, loading
 * `node:fs` and `process` takes longer than most commands. Errors have the system's `code`, and a `path`.
 */
import type { Environment } from "../variables.ts";

export interface FileType {
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

export interface FolderEntry extends FileType {
  name: string;
}

export interface FileInfo extends FileType {
  size: number;
  mode: number;
  uid: number;
  gid: number;
  dev: number;
  ino: number;
  nlink: number;
  atimeMs: number;
  mtimeMs: number;
}

export interface OpenFile {
  /** Both return how many bytes they moved; a read returns 0 at the end. */
  read(buffer: Uint8Array): number;
  write(bytes: Uint8Array): number;
  info(): FileInfo;
  truncate(size: number): void;
  flush(): void;
  close(): void;
}

/** As for `fopen`. */
export type OpenMode = "r" | "r+" | "w" | "wx" | "a";

export interface FileSystem {
  /** Both give undefined for a path that does not exist. */
  stat(file: string): FileInfo | undefined;
  lstat(file: string): FileInfo | undefined;
  list(folder: string): FolderEntry[];
  realPath(file: string): string;
  readLink(file: string): string;
  readFile(file: string): Uint8Array;
  /** The umask applies to `permissions`. */
  open(file: string, mode: OpenMode, permissions?: number): OpenFile;
  /** Makes its parents too. */
  makeFolder(folder: string): void;
  removeFile(file: string): void;
  removeEmptyFolder(folder: string): void;
  removeTree(folder: string): void;
  removeTreeInBackground(folder: string): Promise<void>;
  rename(from: string, to: string): void;
  hardLink(from: string, to: string): void;
  symlink(target: string, file: string): void;
  copy(from: string, to: string): void;
  setPermissions(file: string, permissions: number): void;
  setOwner(file: string, uid: number, gid: number): void;
  /** In seconds since 1970. */
  setTimes(file: string, accessed: number, modified: number): void;
}

export interface ThisProcess {
  /** As Node names them. */
  os: string;
  arch: string;
  id(): number;
  args(): string[];
  env(): Environment;
  /** Undefined unsets it. */
  setVariable(name: string, value: string | undefined): void;
  cwd(): string;
  /** Undefined on Windows. */
  userId(): number | undefined;
  executable(): string;
  /** The name that it was started under, which may be a link's. */
  startedAs(): string;
  /** The command that starts this program again. */
  command(): string[];
  isTerminal(descriptor: number): boolean;
  terminalWidth(descriptor: 1 | 2): number | undefined;
  /** Returns how many bytes it wrote. */
  write(descriptor: 1 | 2, bytes: Uint8Array): number;
  stdin(): AsyncIterable<Uint8Array>;
  /** Becomes another program. Returns only if that cannot be done. */
  exec(command: string[]): void;
  exit(status: number): never;
}

/** Both runtimes ignore these, and an ignored signal stays ignored in the next program. */
export const IGNORED_SIGNALS = { SIGPIPE: 13, SIGXFSZ: 25 };
