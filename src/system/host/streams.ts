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

/** Whether a person is there to answer a question. */
export function canAsk(): boolean {
  return isTerminal(STDIN) && isTerminal(STDERR);
}

/** Shared by all questions, because leaving a loop over stdin closes it. A terminal delivers one line at a time. */
let answers: AsyncIterator<Uint8Array> | undefined;

/** Returns the line that the user types, which is empty at the end of the input. */
export async function ask(question: string): Promise<string> {
  write(STDERR, `${question} `);
  answers ??= readStdin()[Symbol.asyncIterator]();
  const { done, value } = await answers.next();
  return done ? "" : utf8Text(value).trim();
}

/** Asks a yes-or-no question. Anything but yes is no. */
export async function confirm(question: string): Promise<boolean> {
  return /^y(es)?$/i.test(await ask(`${question} [y/N]`));
}
