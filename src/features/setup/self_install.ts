import type { Context } from "../../core/cache/context.ts";
import { whileAdding } from "../../core/cache/locks.ts";
import { activeCompiler } from "../../core/compilers/installed.ts";
import { inspectRocEntry, syncBinFolder, writeRocEntry } from "../../core/launcher/bin_folder.ts";
import { sameContents } from "../../core/launcher/flattened_link.ts";
import { installedRocupPath, isOwnScript, lastingSelf, scriptText } from "../../core/launcher/scripts.ts";
import { utf8Text } from "../../system/base/bytes.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { writeAtomically } from "../../system/host/files/atomic.ts";
import { lstat, realPath } from "../../system/host/files/read.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import { replaceExecutable } from "../../system/host/files/replace_executable.ts";
import { copyFile } from "../../system/host/files/write.ts";
import { isWindows } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import { editUserPath } from "./user_path.ts";

export interface SelfInstallation {
  path: string;
  /** The profiles, or the registry value, that were changed. */
  changed: string[];
}

export async function installSelf(context: Context, { modifyPath = true } = {}): Promise<SelfInstallation> {
  const file = ownProgramPath(context);
  try {
    const [program = "", ...runtimeArguments] = context.self;
    if (lstat(file) && !await isOwnProgram(context, file)) {
      throw new RocupError(`${file} exists, and rocup did not put it there`, {
        hints: ["move it away and try again, or set ROCUP_BIN_DIR to another folder"],
      });
    }
    // gc sweeps temporary files from the bin folder, so it is held off.
    await whileAdding(context, () => {
      if (runtimeArguments.length > 0) writeAtomically(file, scriptText(context, lastingSelf(context)), 0o777);
      else if (realPath(file) !== realPath(program)) placeProgram(context, program, file);
      refreshRocEntry(context);
    });
  } catch (error) {
    throw failedTo("install rocup", error);
  }
  return { path: file, changed: modifyPath ? await editUserPath(context, "add") : [] };
}

/** A rocup that runs from source installs a script that does the same. */
export function ownProgramPath(context: Context): string {
  const isScript = isWindows(context) && context.self.length > 1;
  return isScript ? path.join(context.folders.bin, "rocup.cmd") : installedRocupPath(context);
}

export function placeProgram(context: Context, from: string, to: string): void {
  replaceExecutable(context, to, (temporary) => copyFile(from, temporary, 0o755));
}

/** In auto mode, and on Windows, `roc` leads through rocup and so must follow it. */
export function refreshRocEntry(context: Context): void {
  const entry = inspectRocEntry(context);
  if (entry === "auto" || entry === "plain") writeRocEntry(context, entry);
  syncBinFolder(context, activeCompiler(context));
}

/** A package manager's rocup is a link or a script of its own making; rocup's is an executable, or a marked script. */
export async function isOwnProgram(context: Context, file: string): Promise<boolean> {
  if (!lstat(file)?.isFile()) return false;
  if (isOwnScript(file) || realPath(file) === realPath(context.self[0] ?? "")) return true;
  // An archiver may have taken its mode, and then it cannot be asked.
  if (context.self.length === 1 && sameContents(file, context.self[0] ?? "")) return true;
  return utf8Text(readStart(file, 2)) !== "#!" && await programVersion(context, file) !== undefined;
}

/** The version of a rocup executable; undefined if it is not one, or does not run. */
export async function programVersion(context: Context, file: string): Promise<string | undefined> {
  const { failure, stdout } = await context.capture([file, "--version"], context.env);
  return failure === undefined ? /^rocup (\d\S*)/.exec(stdout)?.[1] : undefined;
}
