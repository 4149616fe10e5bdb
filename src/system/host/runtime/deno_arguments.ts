/**
 * Deno's `node:child_process` assumes that its own executable is being started in place of Node, and translates the
 * arguments into Deno's: `test` becomes `run -A test`, for example. In a release, that executable is rocup. It
 * rewrites:
 *
 * - the arguments after one that equals the executable's path;
 * - the line of `PROGRAM -c LINE` or `cmd /d /s /c LINE`, if it starts with that path or with a variable that holds it;
 * - all arguments, and some variables, if the program is the executable and rocup runs from source.
 *
 * `Deno.Command` rewrites nothing, but it cannot send a program's output to a file or to stderr. So an affected command
 * is passed to `node:child_process` in an equivalent form that matches none of these cases.
 */
import { shellQuote } from "../../base/shell_quote.ts";
import type { Environment } from "../variables.ts";

/** Returns true when in doubt, since the equivalent form works for any command. */
export function denoMayRewrite(command: string[], env: Environment, executable: string): boolean {
  const variables = Object.keys(env).filter((name) => env[name] === executable);
  const references = [executable, ...variables.flatMap((name) => [`$${name}`, `\${${name}}`])];
  return command.some((argument) => references.some((reference) => argument.includes(reference)));
}

/** The equivalent form on Unix. The shell replaces itself, so the process ID and the exit status are the program's. */
export function throughShell(command: string[]): string[] {
  return ["/bin/sh", "-c", `exec ${command.map(shellQuote).join(" ")}`];
}

/** The equivalent form on Windows: the program, and its whole command line as one argument to be passed on verbatim. */
export function asOneWindowsArgument([program = "", ...args]: string[], executable: string): string[] {
  const respelled = program === executable ? program.replace(/\\(?=[^\\]*$)/, "\\.\\") : program;
  return args.length === 0 ? [respelled] : [respelled, args.map(windowsQuote).join(" ")];
}

/** Quotes an argument for the C runtime's parser, in which backslashes are special only before a quote. */
function windowsQuote(argument: string): string {
  if (/^[^ \t"]+$/.test(argument)) return argument;
  return `"${argument.replace(/\\+(?="|$)/g, "$&$&").replaceAll('"', '\\"')}"`;
}
