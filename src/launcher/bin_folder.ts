/** What the shell finds in the bin folder: `roc`, and the language server of a compiler that has one. */
import { explain, RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { writeAtomically } from "../host/files/atomic.ts";
import { readLink, writeLink } from "../host/files/links.ts";
import { exists, lstat, realPath } from "../host/files/read.ts";
import { remove } from "../host/files/write.ts";
import { executableName, isWindows } from "../host/host.ts";
import { isInside, path } from "../host/paths.ts";
import { readOwnScript, rocupCommand, scriptText } from "./scripts.ts";
import {
  hasWindowsLauncher,
  readLauncherMarker,
  removeWindowsLauncher,
  writeWindowsLauncher,
} from "./windows_launcher.ts";

/** `plain` runs the active compiler and `auto` the project's. The last two are not rocup's to replace. */
export type RocEntry = "missing" | "plain" | "auto" | "other cache" | "foreign";

/** All that the bin folder needs to know of a compiler. */
interface ActiveCompiler {
  folder: string;
}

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
  const target = readLink(context, file);
  if (target === context.layout.activeLink) return "plain";
  const script = readOwnScript(file);
  if (script) return entryFor(context, script.cache, "auto");
  const isToCache = target?.endsWith("/compiler/roc");
  return isToCache ? entryFor(context, path.resolve(context.folders.bin, `${target}/../..`), "plain") : "foreign";
}

/** A `roc` that was made for another cache root is that one's, for as long as it has an active compiler. */
function entryFor({ layout }: Context, cache: string, mode: "plain" | "auto"): RocEntry {
  if (cache === layout.root || (realPath(cache) ?? cache) === realPath(layout.root)) return mode;
  return exists(path.join(cache, "compiler", "roc")) ? "other cache" : "missing";
}

export function isNotOurs(entry: RocEntry): entry is "other cache" | "foreign" {
  return entry === "foreign" || entry === "other cache";
}

export function inTheWay(context: Context, entry: "other cache" | "foreign"): RocupError {
  const why = entry === "foreign" ? "rocup did not make it" : "it leads to another cache root";
  return new RocupError(`${rocEntryPath(context)} was left alone, since ${why}`, {
    hints: ["move it away and repeat this command, or set ROCUP_BIN_DIR to another folder"],
  });
}

export function writeRocEntry(context: Context, mode: "plain" | "auto"): void {
  const file = rocEntryPath(context);
  if (isWindows(context)) writeWindowsLauncher(context, mode);
  else if (mode === "plain") writeLink(context, file, context.layout.activeLink);
  else writeAtomically(file, scriptText(context, [...rocupCommand(context), "run"]), 0o777);
}

export function removeRocEntry(context: Context): void {
  if (isWindows(context)) removeWindowsLauncher(context);
  else remove(rocEntryPath(context));
}

/** Brings the bin folder in line with the active compiler. Trouble there is a warning: the switch itself is done. */
export function syncBinFolder(context: Context, active: ActiveCompiler | undefined): void {
  try {
    const entry = inspectRocEntry(context);
    if (isNotOurs(entry)) {
      if (active) throw inTheWay(context, entry);
      return;
    }
    if (active && entry === "missing") writeRocEntry(context, "plain");
    if (!active && entry === "plain") removeRocEntry(context);
    syncLanguageServer(context, active);
  } catch (error) {
    const problem = explain(error);
    context.log.warn(problem.message, problem);
  }
}

const LANGUAGE_SERVER = "roc_language_server";

/** Only the alphas ship one, and they have no Windows build. */
export function syncLanguageServer(context: Context, active: ActiveCompiler | undefined): void {
  if (isWindows(context)) return;
  const file = path.join(context.folders.bin, LANGUAGE_SERVER);
  const shipped = active && path.join(active.folder, LANGUAGE_SERVER);
  const target = readLink(context, file) ?? "";
  const isOwn = isInside(target, context.layout.compilerTrees) ||
    (target.includes("/compiler/.files/") && !exists(file));
  if (!shipped || !exists(shipped)) {
    if (isOwn) remove(file);
  } else if (isOwn || !lstat(file)) {
    writeLink(context, file, shipped);
  } else {
    context.log.warn(`${file} was left alone, since rocup did not make it`, {
      hints: [`this compiler's is ${shipped}`],
    });
  }
}
