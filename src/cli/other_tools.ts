/**
 * What people type from the habits of rustup, nvm, fnm, pyenv, asdf, mise and uv, and rocup's way of doing it.
 * This is only consulted once a command has failed, so it can never change what a valid line does.
 */
import { isPublishedVersion } from "../core/releases/version.ts";
import { commandHint } from "../system/host/command_hint.ts";
import { findCommand } from "./registry.ts";

/** Takes the words that followed, with versions in rocup's spelling, and then as typed. The first of its hints is the best. */
type Advise = (rest: string[], typed: string[]) => string[];

const just = (...hints: string[]): Advise => () => hints;
/** Passes the user's arguments on to a command. If there are none, the placeholders are shown. */
const withRest = (command: string, ...placeholders: string[]): Advise => (rest) => [
  commandHint`rocup ${command.split(" ")} ${rest.length > 0 ? rest : placeholders}`,
];
/** Without a version, these only show the one in use. */
const setOrShow = (command: string): Advise => (rest, typed) =>
  rest.length > 0 ? withRest(command)(rest, typed) : ["rocup current"];

/** A line for the compiler goes to `run`, and any other to `exec`. The command's words stay as they were typed. */
function runWith(rest: string[], typed: string[]): string[] {
  const [first = ""] = typed[0] === "--" ? [] : rest;
  const isVersion = first.startsWith("+") || isPublishedVersion(first);
  const chosen = isVersion ? [first.replace(/^\+?/, "+")] : [];
  const [program = "COMMAND", ...args] = typed.slice(Math.max(typed.indexOf("--") + 1, chosen.length));
  const line = program === "roc" ? ["run", ...chosen, ...args] : ["exec", ...chosen, "--", program, ...args];
  return [commandHint`rocup ${line}`];
}

const NOT_NEEDED = "that is not needed here";

/** Each key lists, between commas, the first words of lines that mean the same. The longest match wins. */
const ADVICE: Record<string, Advise> = {
  "toolchain install, toolchain add, python install, tool install, i, download, get, install, add roc": withRest(
    "install",
  ),
  "toolchain uninstall, toolchain remove, python uninstall, tool uninstall, unuse, uni, delete, del, unlink, uninstall, remove, rm":
    withRest("remove", "VERSION"),
  "toolchain link, alias, tool-alias": just(
    "rocup link NAME PATH names a local build",
    "rocup use VERSION sets the default",
  ),
  "unalias": just("rocup remove NAME"),
  "toolchain, toolchains, toolchain list, versions, python, python list, tool, tool list, installed, list, ls": just(
    "rocup list",
  ),
  "ls-remote, list-remote, list-all, list all, ls all, latest, version-remote, available, install --list, install -l":
    just("rocup list --remote"),
  "show, status, version-name, version-origin, version-file, override, override list, current": just(
    "rocup current",
  ),
  "info": just("to see which compiler is in use: rocup current"),
  "version, v": just("rocup current shows Roc's version", "rocup --version shows rocup's"),
  "show home, root, dir, cache path, tool dir, python dir": just("rocup cache dir"),
  "where, prefix, whence, python find, bin-paths, shimversions, which": withRest("which"),
  "global, switch, select, alias default, use, default, set -u, set --home": setOrShow("use"),
  "local, set, override set, override add, python pin": setOrShow("pin"),
  "override unset, override remove, local --unset": just("rocup unpin"),
  "shell, sh": (
    [version = "VERSION"],
  ) => [commandHint`set ROCUP_VERSION=${version} in this shell, after \`rocup auto on\``],
  "exec, x, tool run, python run, en": runWith,
  "update, up, python upgrade, tool upgrade, toolchain update": (rest, typed) =>
    rest.length > 0
      ? withRest("install")(rest, typed)
      : ["rocup update", "for a project's pins and packages: rocup upgrade"],
  "self-update, selfupdate, self-upgrade, self upgrade, update self, upgrade self, update rocup": just(
    "rocup self update",
  ),
  "implode, self-uninstall, self remove, unload": just("rocup self uninstall"),
  "prune, cache prune, gc, autoremove, cleanup": just("rocup cache gc"),
  "clean, cache clear, cache purge": just("rocup cache clean"),
  "cache size, cache ls, cache info": just("rocup cache list"),
  "init, create, start, generate": (_, typed) => withRest("new", "FOLDER")(typed, typed),
  "pip uninstall": (rest) => [commandHint`rocup remove --package ${rest[0] ?? "NAME"}`],
  "lock, venv, pip, pip sync, pip install, restore, reinstall-packages": (rest) =>
    rest.length > 0
      ? ["rocup add OWNER/REPO"]
      : ["rocup sync gets what a project needs", "rocup pin writes down its compiler"],
  "pip list, pip freeze, pip show, pip tree, deps, export": just("rocup tree"),
  "env, activate, deactivate, hook-env, shellenv, setup, python update-shell, tool update-shell": just(
    "rocup self install puts roc on PATH",
    "rocup auto on makes roc obey each project's pin",
  ),
  "rehash, reshim, shims, hooks, trust, install-latest-npm": just(`${NOT_NEEDED}; if roc is not found: rocup doctor`),
  "plugin, plugins, registry, backends, component": just(
    `${NOT_NEEDED}, since a compiler comes whole: rocup install VERSION`,
  ),
  "target": just("for another machine's compiler: rocup mirror FOLDER --roc VERSION --target TARGET"),
  "settings, settings list, settings ls, config list, config ls, config show, cfg, show profile, set profile, set default-host, set auto-self-update, set-colors":
    just("rocup config"),
  "settings set, settings add": withRest("config set", "KEY", "VALUE"),
  "settings get": withRest("config get", "KEY"),
  "settings unset, unset, config rm, config delete": withRest("config unset", "KEY"),
  "completion, generate-shell-completion": withRest("completions", "SHELL"),
  "debug, dr": just("rocup doctor"),
  "doc, docs, man, commands, usage": just("rocup help", "for a package's documentation: rocup run docs"),
  "self version": just("rocup --version"),
  "publish, pack, package": just(
    "Roc has no registry: pack the package with `rocup run bundle`, and attach that file to a GitHub release",
    "to work out its next version: rocup run bump --help",
  ),
  "auth, login": just(
    "for private packages, set GITHUB_TOKEN or run `gh auth login`; other hosts take their login from ~/.netrc",
  ),
  "tasks, task, watch": just(
    "rocup runs no tasks of its own; to give another tool the project's compiler: rocup exec -- COMMAND",
  ),
  "format": just("rocup run fmt"),
};

/** The compiler's commands. */
const ROC_COMMANDS = ["build", "fmt", "repl", "bundle", "unbundle", "bump", "glue", "dev", "experimental-lsp"];
/** How other tools say "the newest release". */
const NEWEST = /^(latest|lts|lts\/\*|node|--lts|--latest)$/;
const FOREIGN_FLAGS = /^(-g|--global|--lts|--latest|--list|-l|--default|--save|--pin)$/;

/** Undefined if the line is no other tool's. */
export function otherToolHints(line: string[]): string[] | undefined {
  const words = line.slice(Math.max(line.findIndex((word) => !word.startsWith("-")), 0));
  const [first = ""] = words;
  if (first.startsWith("+") || first.endsWith(".roc") || ROC_COMMANDS.includes(first)) {
    if (first.startsWith("+") && words[1] === "exec") return runWith(words, [first, ...words.slice(2)]);
    return [commandHint`rocup run ${words.filter((word) => word !== "roc")}`];
  }
  if (isPublishedVersion(first)) {
    return [commandHint`rocup use ${first}`, commandHint`or: rocup install ${first}`];
  }

  const [match] = Object.entries(ADVICE)
    .flatMap(([starts, advise]) => starts.split(", ").map((start) => ({ start: start.split(" "), advise })))
    .filter(({ start }) => start.every((word, index) => words[index] === word))
    .sort((a, b) => b.start.length - a.start.length);
  if (!match) return undefined;
  const rest = words.slice(match.start.length);
  const isOurs = match.start.length === 1 && findCommand([first]).name !== "";
  if (isOurs && !isOtherToolsLine(first, rest)) return undefined;
  const translated = rest.map((word) => word.replace(/^roc@/, "").replace(NEWEST, "stable"))
    .filter((word) => word !== "roc" && word !== "--" && !FOREIGN_FLAGS.test(word));
  return match.advise(translated, rest);
}

/** One of our own commands has its own error, unless its arguments are another tool's. */
function isOtherToolsLine(command: string, rest: string[]): boolean {
  if (command === "exec") return rest[rest[0]?.startsWith("+") ? 1 : 0] !== "--";
  if (command === "init") return /^\w/.test(rest[0] ?? "");
  if (command === "info" && rest.length === 0) return true;
  // No other tool has this option, and its value can be `roc`.
  if (rest.some((word) => /^--package(=|$)/.test(word))) return false;
  return rest.some((word) => /^roc(@|$)/.test(word) || FOREIGN_FLAGS.test(word) || word === "lts/*");
}
