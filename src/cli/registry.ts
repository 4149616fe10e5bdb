/** Every command, loaded only when it is asked for. The order is that of `rocup --help`. */
import { commandHint } from "../system/host/command_hint.ts";
import type { Command } from "./command.ts";

type Loader = () => Promise<{ command: Command }>;

export const SECTIONS: Record<string, Record<string, Loader>> = {
  "Compilers": {
    "install": () => import("./commands/install.ts"),
    "use": () => import("./commands/use.ts"),
    "update": () => import("./commands/update.ts"),
    "list": () => import("./commands/list.ts"),
    "current": () => import("./commands/current.ts"),
    "which": () => import("./commands/which.ts"),
    "remove": () => import("./commands/remove.ts"),
    "link": () => import("./commands/link.ts"),
  },
  "Projects": {
    "new": () => import("./commands/new.ts"),
    "init": () => import("./commands/init.ts"),
    "sync": () => import("./commands/sync.ts"),
    "check": () => import("./commands/check.ts"),
    "test": () => import("./commands/test.ts"),
    "run": () => import("./commands/run.ts"),
    "exec": () => import("./commands/exec.ts"),
    "pin": () => import("./commands/pin.ts"),
    "unpin": () => import("./commands/unpin.ts"),
    "auto": () => import("./commands/auto.ts"),
    "outdated": () => import("./commands/outdated.ts"),
    "upgrade": () => import("./commands/upgrade.ts"),
    "bisect": () => import("./commands/bisect.ts"),
  },
  "Packages": {
    "search": () => import("./commands/search.ts"),
    "info": () => import("./commands/info.ts"),
    "add": () => import("./commands/add.ts"),
    "fetch": () => import("./commands/fetch.ts"),
    "tree": () => import("./commands/tree.ts"),
    "mirror": () => import("./commands/mirror.ts"),
  },
  "Cache": {
    "cache dir": () => import("./commands/cache_dir.ts"),
    "cache key": () => import("./commands/cache_key.ts"),
    "cache list": () => import("./commands/cache_list.ts"),
    "cache gc": () => import("./commands/cache_gc.ts"),
    "cache verify": () => import("./commands/cache_verify.ts"),
    "cache clean": () => import("./commands/cache_clean.ts"),
    "cache build put": () => import("./commands/cache_build_put.ts"),
    "cache build get": () => import("./commands/cache_build_get.ts"),
    "cache build status": () => import("./commands/cache_build_status.ts"),
    "cache build prune": () => import("./commands/cache_build_prune.ts"),
  },
  "rocup itself": {
    "doctor": () => import("./commands/doctor.ts"),
    "config": () => import("./commands/config.ts"),
    "config get": () => import("./commands/config_get.ts"),
    "config set": () => import("./commands/config_set.ts"),
    "config unset": () => import("./commands/config_unset.ts"),
    "completions": () => import("./commands/completions.ts"),
    "self install": () => import("./commands/self_install.ts"),
    "self update": () => import("./commands/self_update.ts"),
    "self uninstall": () => import("./commands/self_uninstall.ts"),
  },
};

export const COMMANDS = new Map(Object.values(SECTIONS).flatMap((section) => Object.entries(section)));

export const ALIASES = new Map([["ls", "list"], ["default", "use"], ["rm", "remove"], ["uninstall", "remove"]]);

/** The flags that may come before a command's name, and the options that they set. */
export const GLOBAL_FLAGS = new Map([
  ["--offline", "offline"],
  ["--quiet", "quiet"],
  ["-q", "quiet"],
  ["--verbose", "verbose"],
  ["-v", "verbose"],
  ["--json", "json"],
]);

export interface Invocation {
  /** A command, or a group such as `cache`; empty if the line names neither. */
  name: string;
  /** The global flags that came before the name's last word. */
  flags: string[];
  rest: string[];
}

export function findCommand(words: string[]): Invocation {
  const found: Invocation = { name: "", flags: [], rest: words };
  for (const [index, word] of words.entries()) {
    // After a command's last word everything is its own, which matters for `run`.
    if (found.name !== "" && !isGroup(found.name)) break;
    const longer = found.name === "" ? ALIASES.get(word) ?? word : `${found.name} ${word}`;
    if (GLOBAL_FLAGS.has(word)) found.flags.push(word);
    else if (COMMANDS.has(longer) || isGroup(longer)) found.name = longer;
    else break;
    found.rest = words.slice(index + 1);
  }
  return found;
}

function isGroup(name: string): boolean {
  return [...COMMANDS.keys()].some((each) => each.startsWith(`${name} `));
}

/** The words that can follow a group's name. */
export function subcommands(group: string): string[] {
  const prefix = group === "" ? "" : `${group} `;
  const names = [...COMMANDS.keys()].filter((name) => name.startsWith(prefix));
  return [...new Set(names.map((name) => name.slice(prefix.length).split(" ")[0] ?? ""))];
}

/** The command that prints the help of a command or group. An empty name gives the main help. */
export function helpCommand(name: string): string {
  return commandHint`rocup help ${name.split(" ").filter(Boolean)}`;
}

export function aliasesOf(name: string): string[] {
  return [...ALIASES].filter(([, target]) => target === name).map(([alias]) => alias);
}
