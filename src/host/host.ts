import { type Log, SILENT_LOG } from "../base/log.ts";
import { seconds } from "../base/units.ts";
import { capture, type Captured } from "./capture.ts";
import { findFolders, type Folders } from "./folders.ts";
import { currentFolder, selfCommand } from "./runtime.ts";
import { loadSettings, type Settings } from "./settings/settings.ts";
import { type Environment, variable } from "./variables.ts";

/** The facts about a machine that a caller may supply; tests stand in for Windows and macOS this way. */
export interface Machine {
  env: Environment;
  cwd: string;
  /** As `process.platform` and `process.arch` name them. */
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

export type HostOptions = Partial<Machine> & { offline?: boolean };

export function createHost({ offline = false, ...given }: HostOptions = {}): Host {
  const env = given.env ?? process.env;
  const fixedTime = Number(variable(env, "ROCUP_TEST_NOW"));
  const machine: Machine = {
    env,
    cwd: currentFolder(),
    os: process.platform,
    arch: process.arch,
    self: selfCommand(),
    now: () => fixedTime || seconds(Date.now()),
    log: SILENT_LOG,
    capture,
    ...given,
  };
  const folders = findFolders(machine);
  return { ...machine, folders, settings: loadSettings({ ...machine, folders }, offline) };
}

export function isWindows(host: Pick<Host, "os">): boolean {
  return host.os === "win32";
}

export function executableName(host: Pick<Host, "os">, name: string): string {
  return isWindows(host) ? `${name}.exe` : name;
}
