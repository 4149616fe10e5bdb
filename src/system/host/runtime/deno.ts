/** The parts of Deno's own API that rocup uses, typed here so that the source also checks where that API is unknown. */
export interface DenoApi {
  args: string[];
  build: { os: string; arch: string; standalone: boolean };
  mainModule: string;
  pid: number;
  env: { toObject(): Record<string, string>; set(name: string, value: string): void; delete(name: string): void };
  cwd(): string;
  uid(): number | null;
  execPath(): string;
  exit(status: number): never;
  stdin: { isTerminal(): boolean; readable: AsyncIterable<Uint8Array> };
  stdout: DenoOutput;
  stderr: DenoOutput;
  consoleSize(): { columns: number };

  statSync(file: string): DenoFileInfo;
  lstatSync(file: string): DenoFileInfo;
  readDirSync(folder: string): Iterable<DenoFileType & { name: string }>;
  realPathSync(file: string): string;
  readLinkSync(file: string): string;
  readFileSync(file: string): Uint8Array;
  openSync(file: string, options: object): DenoFile;
  mkdirSync(folder: string, options: { recursive: true }): void;
  removeSync(file: string, options?: { recursive: true }): void;
  remove(file: string, options: { recursive: true }): Promise<void>;
  renameSync(from: string, to: string): void;
  linkSync(from: string, to: string): void;
  symlinkSync(target: string, file: string): void;
  copyFileSync(from: string, to: string): void;
  chmodSync(file: string, mode: number): void;
  chownSync(file: string, uid: number, gid: number): void;
  utimeSync(file: string, accessed: number, modified: number): void;

  Command: new (program: string, options: object) => { spawn(): DenoChild };
  createHttpClient(options: { caCerts: string[] }): unknown;
  dlopen<Name extends string>(
    library: string,
    functions: Record<Name, { parameters: string[]; result: string } | { type: string }>,
  ): { symbols: Record<Name, (...args: unknown[]) => unknown> };
  UnsafePointer: {
    of(buffer: Uint8Array): unknown;
    value(pointer: unknown): bigint;
    create(address: unknown): unknown;
  };
  UnsafePointerView: { getCString(pointer: unknown): string };
}

export interface DenoChild extends Record<"stdout" | "stderr", ReadableStream<Uint8Array> & AsyncIterable<Uint8Array>> {
  pid: number;
  status: Promise<{ code: number; signal: string | null }>;
  kill(signal: string): void;
}

interface DenoOutput {
  isTerminal(): boolean;
  writeSync(bytes: Uint8Array): number;
}

export interface DenoFileType {
  isFile: boolean;
  isDirectory: boolean;
  isSymlink: boolean;
}

export interface DenoFileInfo extends DenoFileType, Record<"mode" | "uid" | "gid" | "ino" | "nlink", number | null> {
  size: number;
  dev: number;
  atime: Date | null;
  mtime: Date | null;
}

interface DenoFile {
  readSync(buffer: Uint8Array): number | null;
  writeSync(bytes: Uint8Array): number;
  statSync(): DenoFileInfo;
  truncateSync(size: number): void;
  syncSync(): void;
  close(): void;
}

/** Undefined on Bun. */
export const deno: DenoApi | undefined = (globalThis as unknown as { Deno?: DenoApi }).Deno;
