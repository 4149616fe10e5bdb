/** Starting a `.cmd` or `.bat` file, such as npm's. Deno does that by itself; Bun, like Node, refuses to. */
import { systemFolder } from "./system_folder.ts";
import type { Environment } from "../variables.ts";

export function isBatchFile(program: string): boolean {
  return /\.(cmd|bat)$/i.test(program);
}

/** Its words are to be passed on unquoted. The line travels in a variable, so that no `%` in it is expanded. */
export function throughCmd(command: string[], env: Environment): { command: string[]; env: Environment } {
  return {
    command: [`${systemFolder(env)}\\cmd.exe`, "/d", "/v:off", "/s", "/c", '"%ROCUP_BATCH_LINE%"'],
    env: { ...env, ROCUP_BATCH_LINE: command.map(quote).join(" ") },
  };
}

function quote(word: string): string {
  if (/^[\w.:/\\@+-]+$/.test(word)) return word;
  // Backslashes would escape a quote that follows them, for the program that the batch file starts.
  return `"${word.replace(/\\+(?="|$)/g, "$&$&").replaceAll('"', '""')}"`;
}
