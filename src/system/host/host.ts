import { isUnreadable, unless } from "../base/expected_errors.ts";
import { type Log, SILENT_LOG } from "../base/log.ts";
import { seconds } from "../base/units.ts";
import { capture, type Captured } from "./capture.ts";
import { processEnvironment } from "./environment.ts";
import { findFolders, type Folders } from "./folders.ts";
import { thisProcess } from "./runtime/runtime.ts";
import { loadSettings, type Settings } from "./settings/settings.ts";
import { type Environment, variable } from "./variables.ts";

/** The facts about a machine that a caller may supply; tests stand in for Windows and macOS this way. */
export interface Machine {
  env: Environment;
  cwd: string;
  /** As Node names them: `linux`, `darwin` or `win32`, and `x64` or `arm64`. */
  os: string;
  arch: string;
  /** The command that starts this rocup. */
  self: string[];
  /** Whole seconds since 1970. */
  now(): number;
  log: Log;
  /** Runs a program to its end and collects what it printed. */
  capture(command: string[], env: Environment): Promise<Captured>;
}

/** Everything that rocup knows of its surroundings, as one value that is passed down. */
export interface Host extends Machine {
  folders: Folders;
  settings: Settings;
}

/** Replaces facts about this process, such as `env`, `cwd` and `log`. `offline` forbids every request. */
export type HostOptions = Partial<Machine> & { offline?: boolean };

export function createHost({ offline = false, ...given }: HostOptions = {}): Host {
  const env = given.env ?? processEnvironment();
  const fixedTime = Number(variable(env, "ROCUP_TEST_NOW"));
  const machine: Machine = {
    env,
    cwd: currentFolder(),
    os: thisProcess.os,
    arch: thisProcess.arch,
    self: thisProcess.command(),
    now: () => fixedTime || seconds(Date.now()),
    log: SILENT_LOG,
    capture,
    ...given,
  };
  const folders = findFolders(machine);
  return { ...machine, folders, settings: loadSettings({ ...machine, folders }, offline) };
}

/** The current folder can be deleted under a shell; commands that do not need it still work then. */
function currentFolder(): string {
  return unless(isUnreadable, () => thisProcess.cwd()) ?? "/";
}

export function isWindows(host: Pick<Host, "os">): boolean {
  return host.os === "win32";
}

export function executableName(host: Pick<Host, "os">, name: string): string {
  return isWindows(host) ? `${name}.exe` : name;
}

/** Returns a function that gives one value for each host, which copies with other settings or another log share. */
export function perHost<T>(create: (host: Host) => T): (host: Host) => T {
  const values = new WeakMap<Folders, T>();
  return (host) => {
    if (!values.has(host.folders)) values.set(host.folders, create(host));
    return values.get(host.folders) as T;
  };
}
