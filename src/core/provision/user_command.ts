/**
 * Finds the program of a command that the user gave after `--`, as a shell would, and explains why it cannot start.
 * `exec`, `bisect`, `upgrade` and `pin --search` all use this, so a command that works in one works in the others.
 */
import { latin1Text, utf8Text } from "../../system/base/bytes.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { exists, isFile } from "../../system/host/files/read.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import { type Host, isWindows } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import { findProgram, isExecutable } from "../../system/host/search_path.ts";

/** The user's command was not started. `shellStatus` is the exit status that a shell would give. */
export class CannotStartError extends RocupError {
  constructor(message: string, hint: string, readonly shellStatus: 126 | 127, cause?: unknown) {
    super(message, { hints: [hint], cause });
  }
}

/** Linux reads this many bytes of a `#!` line. */
const MAX_SHEBANG_BYTES = 256;

/**
 * Returns the command with its program as an absolute path, because not every runtime searches the PATH that it is
 * given. `host.env` must have the PATH that the command will get.
 *
 * @throws {CannotStartError}
 */
export function resolveUserCommand(host: Host, [program = "", ...args]: string[]): string[] {
  const file = findExecutable(host, program);
  const start = isWindows(host) ? undefined : unless(isUnreadable, () => readStart(file, MAX_SHEBANG_BYTES));
  if (start === undefined) return [file, ...args];
  const hasShebang = latin1Text(start).startsWith("#!");
  if (hasShebang) checkInterpreter(host, program, utf8Text(start));
  // As in a shell, a text file with no `#!` line is a shell script.
  const needsShell = !hasShebang && !start.includes(0);
  return [...needsShell ? ["/bin/sh"] : [], file, ...args];
}

/** The error for a program that `resolveUserCommand` accepted and the system then refused to start. */
export function failedToStart([program]: string[], cause: unknown): CannotStartError {
  const { message } = failedTo(`run ${program}`, cause);
  return new CannotStartError(message, "check that it is a program for this machine", 126, cause);
}

function findExecutable(host: Host, program: string): string {
  const isPath = path.basename(program) !== program;
  const local = path.resolve(host.cwd, program);
  // On Windows, `findProgram` also supplies the extension that a path may leave out.
  const found = isPath
    ? findProgram(host, path.basename(local), [path.dirname(local)]) ?? local
    : findProgram(host, program);
  if (found === undefined || !isFile(found)) {
    const inShell = isWindows(host) ? 'cmd /c "LINE"' : "sh -c 'LINE'";
    const hint = isFile(local)
      ? commandHint`for the file in this folder, write ${`./${program}`}`
      : `give a program and its arguments; for a shell line, write: -- ${inShell}`;
    throw new CannotStartError(`\`${program}\` was not found${isPath ? "" : " on PATH"}`, hint, 127);
  }
  if (isExecutable(host, found)) return found;
  throw new CannotStartError(`\`${program}\` is not executable`, commandHint`chmod +x ${program}`, 126);
}

/**
 * Checks a script's `#!` line before the script starts. Afterwards, the system reports a missing interpreter as a
 * missing script, and a failure of `env` looks like a failure of the user's test.
 */
function checkInterpreter(host: Host, program: string, start: string): void {
  // The system does not treat a carriage return as white space, so it becomes part of the last name on the line.
  const [, interpreter, argument = ""] = /^#![ \t]*([^ \t\n]+)(?:[ \t]+([^ \t\n]+))?/.exec(start) ?? [];
  // With no newline, the line may continue past the bytes that were read.
  if (interpreter === undefined || !start.includes("\n")) return;
  const hasCrlf = (shellStatus: 126 | 127): CannotStartError =>
    new CannotStartError(
      `\`${program}\` cannot be started: its \`#!\` line has a Windows (CRLF) line ending`,
      "save the file with LF line endings; `eol=lf` in .gitattributes makes git keep them",
      shellStatus,
    );
  if (interpreter.endsWith("\r")) throw hasCrlf(126);
  if (!exists(path.resolve(host.cwd, interpreter))) {
    const message = `\`${program}\` needs ${interpreter}, which does not exist`;
    throw new CannotStartError(message, "correct its first line", 126);
  }
  if (path.basename(interpreter) === "env" && /^[^-].*\r$/.test(argument)) throw hasCrlf(127);
}
