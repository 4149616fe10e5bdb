/** Which runtime this is, and how it was started. */
import { deno } from "./deno.ts";

/** Bun runs the `bunfig.toml` and `.env` of the current folder unless told not to. */
const BUN_FLAGS = ["--no-env-file", "--no-install", `--config=${process.platform === "win32" ? "NUL" : "/dev/null"}`];

/** The command that starts this rocup again: one word for an executable, more when a runtime runs a script. */
export function selfCommand(): string[] {
  const script = process.argv[1] ?? "";
  if (!deno) {
    return /^(\/\$bunfs|B:[\\/]~BUN)/.test(script) ? [process.execPath] : [process.execPath, ...BUN_FLAGS, script];
  }
  if (deno.build.standalone) return [process.execPath];
  return [process.execPath, "run", "--allow-all", ...script.endsWith(".ts") ? [] : ["--no-config"], script];
}

/** Whether `self` runs the source with Deno, which finds its packages only through the shim of `deno install`. */
export function needsShim(self: string[]): boolean {
  return self[1] === "run" && self.at(-1)?.endsWith(".ts") === true;
}

/** The current folder can be deleted under a shell; commands that do not need it still work then. */
export function currentFolder(): string {
  try {
    return process.cwd();
  } catch {
    return "/";
  }
}

/** Makes rocup act as `roc` where its file name cannot say so. */
export const LAUNCHER_WORD = "__roc";

/** Windows' `roc.exe` is rocup's executable under that name. */
export function launchedAsRoc(): boolean {
  return /(^|[/\\])roc(\.exe)?$/i.test(process.platform === "win32" ? process.execPath : process.argv0);
}
