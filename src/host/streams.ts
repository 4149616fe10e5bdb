/** The standard streams, by descriptor: `process.stdout` alone takes longer to load than most commands take to run. */
import fs from "node:fs";
import { errorCode } from "../base/errors.ts";
import { deno } from "./deno.ts";
import { bestEffort, sleepSync } from "./files.ts";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;
export type Output = typeof STDOUT | typeof STDERR;

export function isTerminal(descriptor: number): boolean {
  // Deno takes 10 ms to load node:tty.
  if (deno) return [deno.stdin, deno.stdout, deno.stderr][descriptor]?.isTerminal() === true;
  if (process.platform !== "win32" && !bestEffort(() => fs.fstatSync(descriptor).isCharacterDevice())) return false;
  return process.getBuiltinModule("node:tty").isatty(descriptor);
}

export function terminalWidth(): number {
  return process.stderr.columns || 80;
}

/** Output that nobody reads any more (`rocup list | head -1`) is dropped, and the command still finishes its work. */
export function write(output: Output, contents: string | Uint8Array): void {
  // The Windows console takes UTF-16, which only the runtime's own stream converts to.
  if (process.platform === "win32" && isTerminal(output)) {
    return void (output === STDOUT ? process.stdout : process.stderr).write(contents);
  }
  const bytes = typeof contents === "string" ? Buffer.from(contents) : contents;
  for (let written = 0; written < bytes.length;) {
    try {
      written += fs.writeSync(output, bytes, written, bytes.length - written);
    } catch (error) {
      if (errorCode(error) === "EAGAIN") sleepSync(1);
      else if (errorCode(error) === "EPIPE" || output === STDERR) return;
      else throw error;
    }
  }
}

export function readStdin(): AsyncIterable<Uint8Array> {
  return process.stdin;
}

/** Asks a yes-or-no question. Anything but yes is no. */
export async function confirm(question: string): Promise<boolean> {
  write(STDERR, `${question} [y/N] `);
  for await (const answer of readStdin()) return /^y(es)?$/i.test(Buffer.from(answer).toString().trim());
  return false;
}
