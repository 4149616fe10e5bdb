/** How this rocup was started, and how it ends. */
import { utf8Text } from "../base/bytes.ts";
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
 * Scripts outlive updates, so this only ever grows. A rocup too old to know the question only prints its version.
 */
export const CHOOSE_WORD = "__choose";

/** A word of that question that is not plain ASCII comes as this, followed by its bytes as `od` prints them. */
export const HEX_PREFIX = "__hex:";

export function decodeWord(word: string): string {
  if (!word.startsWith(HEX_PREFIX)) return word;
  const pairs = word.slice(HEX_PREFIX.length).match(/[0-9a-f]{2}/gi) ?? [];
  return utf8Text(Uint8Array.from(pairs, (pair) => parseInt(pair, 16)));
}

/** Windows' `roc.exe` is rocup's executable under that name. */
export function launchedAsRoc(): boolean {
  return /(^|[/\\])roc(\.exe)?$/i.test(thisProcess.os === "win32" ? thisProcess.executable() : thisProcess.startedAs());
}
