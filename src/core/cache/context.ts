import { createHost, type Host, type HostOptions } from "../../system/host/host.ts";
import { warnOfSudo } from "../../system/host/sudo.ts";
import { createLayout, type EntryKey, type Layout } from "./layout.ts";

/** A machine, its settings and its cache: the first argument of nearly every function. `createContext` makes one. */
export interface Context extends Host {
  layout: Layout;
  /** What has been used so far, waiting to be written in one batch. */
  usage: Usage;
}

export interface Usage {
  entries: Set<EntryKey>;
  /** Each project's file, and the entries that it is known to need. */
  projects: Map<string, EntryKey[]>;
  /** The entries that have been written down already. */
  saved: Set<EntryKey>;
  /** Something new has been put in the cache. */
  grew: boolean;
}

/**
 * Reads the environment and the settings. It writes nothing and asks no server.
 *
 * @param options What to use in place of this process's own environment, folder or clock.
 * @throws {RocupError} If the home folder cannot be found. A bad setting is listed in `settings.problems` instead.
 * @example createContext({ cwd: "/work/app", offline: true })
 */
export function createContext(options: HostOptions = {}): Context {
  const host = createHost(options);
  warnOfSudo(host);
  const usage: Usage = { entries: new Set(), projects: new Map(), saved: new Set(), grew: false };
  return { ...host, layout: createLayout(host.folders), usage };
}
