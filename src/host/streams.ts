/** The standard streams. */
import { utf8Bytes, utf8Text } from "../base/bytes.ts";
import { errorCode } from "../base/errors.ts";
import { sleepSync } from "../base/sleep.ts";
import { thisProcess } from "./runtime/runtime.ts";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;
export type OutputStream = typeof STDOUT | typeof STDERR;

export function isTerminal(descriptor: number): boolean {
  return thisProcess.isTerminal(descriptor);
}

export function terminalWidth(stream: OutputStream): number {
  return thisProcess.terminalWidth(stream) || 80;
}

/** Output that nobody reads any more (`rocup list | head -1`) is dropped, and the command still finishes its work. */
export function write(stream: OutputStream, contents: string | Uint8Array): void {
  const bytes = typeof contents === "string" ? utf8Bytes(contents) : contents;
  for (let written = 0; written < bytes.length;) {
    try {
      written += thisProcess.write(stream, bytes.subarray(written));
    } catch (error) {
      if (errorCode(error) === "EAGAIN") sleepSync(1);
      else if (errorCode(error) === "EPIPE" || stream === STDERR) return;
      else throw error;
    }
  }
}

export function readStdin(): AsyncIterable<Uint8Array> {
  return thisProcess.stdin();
}

/** Asks a yes-or-no question. Anything but yes is no. */
export async function confirm(question: string): Promise<boolean> {
  write(STDERR, `${question} [y/N] `);
  for await (const answer of readStdin()) return /^y(es)?$/i.test(utf8Text(answer).trim());
  return false;
}
