/** Finds a different program named `rocup` that the shell would run in place of this one. */
import type { Context } from "../../core/cache/context.ts";
import { installedRocupPath, isOwnScript } from "../../core/launcher/scripts.ts";
import { RocupError } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { readSmallText, realPath } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { findProgram } from "../../system/host/search_path.ts";
import { adviceToComeFirst } from "./user_path.ts";

/** Version and package managers keep their launchers here. What such a launcher starts cannot be read from it. */
const SHIM_FOLDER = /[\\/](shims|\.?volta[\\/]bin|chocolatey[\\/]bin|snap[\\/]bin)$/i;

/** The scripts that npm, pnpm and Yarn write name the package's own entry point. */
const NPM_ENTRY = /rocup[\\/]scripts[\\/]npm_bin\.js/;

/**
 * The program is never run to ask what it is. imclerran/rocup, an unrelated version manager with the same name, takes
 * its argument for a compiler to install.
 */
export function otherRocupProblem(context: Context): RocupError | undefined {
  const first = findProgram(context, "rocup");
  if (first === undefined || mayStartThisRocup(context, first)) return undefined;
  const isImclerrans = /[\\/]\.rocup[\\/]/.test(`${first} ${realPath(first)}`);
  const what = isImclerrans ? "imclerran/rocup, an unrelated tool with the same name" : "a different program";
  return new RocupError(`${first} comes first on PATH, so typing rocup runs ${what}`, {
    hints: [`uninstall it, or ${adviceToComeFirst(context)}`],
  });
}

function mayStartThisRocup(context: Context, file: string): boolean {
  const real = realPath(file) ?? file;
  // The last part of `self` is rocup's executable, or main.ts when rocup runs from its source.
  const program = context.self.at(-1) ?? "";
  if ([program, installedRocupPath(context)].some((own) => realPath(own) === real)) return true;
  if (isOwnScript(file) || SHIM_FOLDER.test(path.dirname(file)) || NPM_ENTRY.test(real)) return true;
  const script = unless(isUnusable, () => readSmallText(real))?.text ?? "";
  return script.includes(program) || NPM_ENTRY.test(script);
}
