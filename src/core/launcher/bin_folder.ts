/** What the shell finds in the bin folder: `roc`, and the language server that goes with it. */
import { explain, RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { readLink, writeLink } from "../../system/host/files/links.ts";
import { exists, lstat, readSymlink } from "../../system/host/files/read.ts";
import { remove } from "../../system/host/files/write.ts";
import { executableName, isWindows } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import { isExecutable } from "../../system/host/search_path.ts";
import { variable } from "../../system/host/variables.ts";
import type { Context } from "../cache/context.ts";
import { autoScript, scriptStamp } from "./auto_script.ts";
import { isFlattenedLink } from "./flattened_link.ts";
import { type ActiveCompiler, syncLanguageServer } from "./language_server.ts";
import { pathFromBin, realPlace, resolveFrom } from "./path_from_bin.ts";
import { isOwnScript, readOwnScript, writeScript } from "./scripts.ts";
import {
  hasWindowsLauncher,
  readLauncherMarker,
  removeWindowsLauncher,
  writeWindowsLauncher,
} from "./windows_launcher.ts";

/**
 * `plain` runs the active compiler and `auto` the project's. `missing` includes what is left of a plain link that leads
 * nowhere or was flattened. The last two are not rocup's to replace.
 */
export type RocEntry = "missing" | "plain" | "auto" | "other cache" | "foreign";

export function rocEntryPath(context: Context): string {
  return path.join(context.folders.bin, executableName(context, "roc"));
}

export function inspectRocEntry(context: Context): RocEntry {
  if (isWindows(context)) {
    if (!hasWindowsLauncher(context)) return "missing";
    const marker = readLauncherMarker(context.folders.bin);
    return marker ? entryFor(context, marker.cache, marker.auto ? "auto" : "plain") : "foreign";
  }
  const file = rocEntryPath(context);
  if (!lstat(file)) return "missing";
  const script = readOwnScript(file);
  // Auto mode stays on even if the script's cache has been moved or deleted.
  if (script) return entryFor(context, script.cache, "auto") === "other cache" ? "other cache" : "auto";
  const target = readLink(context, file);
  if (target === undefined) return isFlattenedLink(context, file) ? "missing" : "foreign";
  return target.endsWith("/compiler/roc")
    ? entryFor(context, resolveFrom(file, `${target}/../..`), "plain")
    : "foreign";
}

/** A `roc` that was made for another cache is left alone for as long as that cache has an active compiler. */
function entryFor(context: Context, cache: string, mode: "plain" | "auto"): RocEntry {
  if (isOwnCache(context, cache)) return mode;
  return exists(path.join(cache, "compiler", "roc")) ? "other cache" : "missing";
}

/** Auto mode's script leaves its own cache for one that a variable names, if that is in use. */
export function isCacheChosenByVariable({ env, layout }: Context): boolean {
  return variable(env, "ROCUP_CACHE_DIR") !== undefined ||
    (variable(env, "XDG_CACHE_HOME") !== undefined && exists(layout.activeLink));
}

/** Whether `roc` is another cache's script, which runs this one's compilers all the same. */
export function isSteeredHere(context: Context, entry: RocEntry): boolean {
  return entry === "other cache" && isOwnScript(rocEntryPath(context)) && isCacheChosenByVariable(context);
}

export function isOwnCache({ layout }: Context, cache: string): boolean {
  return realPlace(cache) === realPlace(layout.root);
}

export function isNotOurs(entry: RocEntry): entry is "other cache" | "foreign" {
  return entry === "foreign" || entry === "other cache";
}

/** Returns a sentence for the user if `roc` in the bin folder is a symlink whose target does not exist. */
export function describeDeadLink(context: Context): string | undefined {
  const file = rocEntryPath(context);
  const target = readSymlink(file);
  return target === undefined || exists(file) ? undefined : `${file} is a dead symlink to ${target}`;
}

export function inTheWay(context: Context, entry: "other cache" | "foreign"): RocupError {
  const deadLink = describeDeadLink(context);
  if (deadLink) {
    return new RocupError(`${deadLink}; it was left alone, since rocup did not make it`, {
      hints: [commandHint`delete it, and then repeat this command: rm ${rocEntryPath(context)}`],
    });
  }
  const why = entry === "foreign" ? "rocup did not make it" : "it leads to another cache root";
  return new RocupError(`${rocEntryPath(context)} was left alone, since ${why}`, {
    hints: ["move it away and repeat this command, or set ROCUP_BIN_DIR to another folder"],
  });
}

export function writeRocEntry(context: Context, mode: "plain" | "auto"): void {
  const file = rocEntryPath(context);
  if (isWindows(context)) writeWindowsLauncher(context, mode);
  else if (mode === "plain") writeLink(context, file, pathFromBin(context, context.layout.activeLink));
  else writeScript(context, file, autoScript(context));
}

/** Takes the language server with it. */
export function removeRocEntry(context: Context): void {
  syncLanguageServer(context, undefined);
  if (isWindows(context)) removeWindowsLauncher(context);
  else remove(rocEntryPath(context));
}

/** Brings the bin folder in line with the active compiler. Trouble there is a warning: the switch itself is done. */
export function syncBinFolder(context: Context, active: ActiveCompiler | undefined): void {
  try {
    const entry = inspectRocEntry(context);
    if (isNotOurs(entry)) {
      if (active && !isSteeredHere(context, entry)) throw inTheWay(context, entry);
    } else if (entry === "auto") {
      if (isOutdated(context)) writeRocEntry(context, "auto");
      syncLanguageServer(context, "auto");
    } else if (active) {
      if (entry === "missing" || !isWindows(context)) writeRocEntry(context, "plain");
      syncLanguageServer(context, active);
    } else {
      removeRocEntry(context);
    }
  } catch (error) {
    const problem = explain(error);
    context.log.warn(problem.message, problem);
  }
}

/** Whether auto mode's script is another rocup's, or has been moved or stripped of its mode. */
function isOutdated(context: Context): boolean {
  const file = rocEntryPath(context);
  const script = isWindows(context) ? undefined : readOwnScript(file);
  return script !== undefined && (script.stamp !== scriptStamp(context) || !isOwnCache(context, script.cache) ||
    !exists(script.program) || !isExecutable(context, file));
}
