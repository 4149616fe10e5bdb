/** How this rocup was started, and how it ends. */
import { thisProcess } from "./runtime/runtime.ts";

/** Runs the program on its command line. Exiting outright spares the wait for idle connections to close. */
export async function runProgram(main: (args: string[]) => Promise<number>): Promise<never> {
  return thisProcess.exit(await main(thisProcess.args()));
}

export function ownExecutable(): string {
  return thisProcess.executable();
}

/** Whether `self` runs the source with Deno, which finds its packages only through the shim of `deno install`. */
export function needsShim(self: string[]): boolean {
  return self[1] === "run" && self.at(-1)?.endsWith(".ts") === true;
}

/** Makes rocup act as `roc` where its file name cannot say so. */
export const LAUNCHER_WORD = "__roc";

/**
 * Auto mode's script asks what to run with `rocup --version __choose SCRIPT roc|server ARGS…`, and is told `DEPTH PATH`.
 * Scripts outlive updates, so this never changes. A rocup too old to know the question only prints its version.
 */
export const CHOOSE_WORD = "__choose";

/** Windows' `roc.exe` is rocup's executable under that name. */
export function launchedAsRoc(): boolean {
  return /(^|[/\\])roc(\.exe)?$/i.test(thisProcess.os === "win32" ? thisProcess.executable() : thisProcess.startedAs());
}
