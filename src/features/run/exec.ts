/** Becoming any command, with the project's compiler as `roc` on its PATH. */
import type { Context } from "../../core/cache/context.ts";
import { checkFitsOnPath, holdCompiler } from "../../core/provision/hand_over.ts";
import { latin1Text } from "../../system/base/bytes.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { isMissing, isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { isFile } from "../../system/host/files/read.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import { isWindows } from "../../system/host/host.ts";
import { type HandOver, replaceProcess } from "../../system/host/launch.ts";
import { path } from "../../system/host/paths.ts";
import { findProgram, isExecutable } from "../../system/host/search_path.ts";
import { variable } from "../../system/host/variables.ts";
import { decideCompiler } from "./run.ts";

/** The command was not started. rocup exits with the status that a shell would give. */
class CannotExecError extends RocupError {
  constructor(message: string, hint: string, override readonly exitStatus: 126 | 127) {
    super(message, { hints: [hint] });
  }
}

/** What programs search when PATH is not set. */
const DEFAULT_PATH = "/usr/bin:/bin";

/** `override` is `+VERSION`. */
export async function prepareExec(
  context: Context,
  [program = "", ...args]: string[],
  override?: string,
): Promise<HandOver> {
  const { compiler } = await decideCompiler(context, override === undefined ? [] : [override]);
  // The lease is never released here: the command takes over this process, and the lease ends when the command does.
  const folder = checkFitsOnPath(path.dirname((await holdCompiler(context, compiler)).program));
  const PATH = [folder, variable(context.env, "PATH") ?? DEFAULT_PATH].join(path.delimiter);
  const found = findCommand({ ...context, env: { PATH } }, program);
  // So that a rocup inside the command agrees with its `roc`.
  const variables = { PATH, ...override !== undefined && { ROCUP_VERSION: compiler.name } };
  const start = unless(isUnreadable, () => latin1Text(readStart(found, 256)));
  // As in a shell, a text file with no `#!` line is a shell script.
  const needsShell = !isWindows(context) && start !== undefined && !start.startsWith("#!") && !start.includes("\0");
  return () =>
    replaceProcess([...needsShell ? ["/bin/sh"] : [], found, ...args], variables).catch((error) => {
      const interpreter = isMissing(error) ? /^#!\s*([^ \t\n]+)/.exec(start ?? "")?.[1] : undefined;
      throw interpreter
        ? new CannotExecError(
          `\`${program}\` needs ${interpreter}, which does not exist`,
          "correct its first line",
          126,
        )
        : new CannotExecError(
          failedTo(`run ${program}`, error).message,
          "check that it is a program for this machine",
          126,
        );
    });
}

function findCommand(context: Context, program: string): string {
  const isPath = path.basename(program) !== program;
  const found = isPath ? path.resolve(context.cwd, program) : findProgram(context, program);
  if (found === undefined || !isFile(found)) {
    const inShell = isWindows(context) ? 'rocup exec -- cmd /c "LINE"' : "rocup exec -- sh -c 'LINE'";
    const hint = isFile(path.resolve(context.cwd, program))
      ? commandHint`for the file in this folder, write ${`./${program}`}`
      : `give a program and its arguments; for a shell line: ${inShell}`;
    throw new CannotExecError(`\`${program}\` was not found${isPath ? "" : " on PATH"}`, hint, 127);
  }
  if (isExecutable(context, found)) return found;
  throw new CannotExecError(`\`${program}\` is not executable`, commandHint`chmod +x ${program}`, 126);
}
