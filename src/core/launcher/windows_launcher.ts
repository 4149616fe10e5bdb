/**
 * `roc` on Windows. `roc.exe` is rocup's own executable under another name: started so, it runs the compiler where
 * that lies, beside its own files. A rocup that runs from source writes `roc.cmd` instead.
 */
import { isRecord } from "../../system/base/json.ts";
import { writeAtomically } from "../../system/host/files/atomic.ts";
import { lstat, readJson } from "../../system/host/files/read.ts";
import { deleteAfterExit, replaceExecutable } from "../../system/host/files/replace_executable.ts";
import { copyFile, remove } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import { LAUNCHER_WORD } from "../../system/host/this_program.ts";
import type { Context } from "../cache/context.ts";
import { rocupCommand, scriptText } from "./scripts.ts";

const MARKER = "roc.launcher.json";

function files({ folders }: Context): Record<"exe" | "cmd" | "marker", string> {
  const inBin = (name: string): string => path.join(folders.bin, name);
  return { exe: inBin("roc.exe"), cmd: inBin("roc.cmd"), marker: inBin(MARKER) };
}

export function hasWindowsLauncher(context: Context): boolean {
  const { exe, cmd } = files(context);
  return lstat(exe) !== undefined || lstat(cmd) !== undefined;
}

/** What the launcher in this folder was made to do. It remembers its cache root, as a symlink would. */
export function readLauncherMarker(bin: string): { cache: string; auto: boolean } | undefined {
  const marker = readJson(path.join(bin, MARKER));
  return isRecord(marker) && typeof marker.cache === "string"
    ? { cache: marker.cache, auto: marker.mode === "auto" }
    : undefined;
}

export function writeWindowsLauncher(context: Context, mode: "plain" | "auto"): void {
  const { exe, cmd, marker } = files(context);
  const command = rocupCommand(context);
  // The marker comes first, so that a launcher never exists without the proof that rocup made it.
  writeAtomically(marker, JSON.stringify({ cache: context.layout.root, mode }));
  const [program = ""] = command;
  if (command.length > 1 || !program.endsWith(".exe")) {
    writeAtomically(cmd, scriptText(context, [...command, LAUNCHER_WORD]));
    // Windows would prefer an earlier rocup's roc.exe.
    deleteAfterExit(exe);
  } else {
    // A copy, not a hard link: Windows may refuse to delete any name of a program that is running.
    replaceExecutable(context, exe, (temporary) => copyFile(program, temporary));
    remove(cmd);
  }
}

export function removeWindowsLauncher(context: Context): void {
  const { exe, cmd, marker } = files(context);
  deleteAfterExit(exe);
  remove(cmd);
  remove(marker);
}
