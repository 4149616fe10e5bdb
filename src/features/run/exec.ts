/** Becoming any command, with the project's compiler as `roc` on its PATH. */
import type { Context } from "../../core/cache/context.ts";
import { checkFitsOnPath, holdCompiler } from "../../core/provision/hand_over.ts";
import { CannotStartError, failedToStart, resolveUserCommand } from "../../core/provision/user_command.ts";
import { RocupError } from "../../system/base/errors.ts";
import { type HandOver, replaceProcess } from "../../system/host/launch.ts";
import { path } from "../../system/host/paths.ts";
import { variable } from "../../system/host/variables.ts";
import { decideCompiler } from "./run.ts";

/** The command was not started. rocup exits with the status that a shell would give. */
class CannotExecError extends RocupError {
  override readonly exitStatus: 126 | 127;

  constructor(error: CannotStartError) {
    super(error.message, error);
    this.exitStatus = error.shellStatus;
  }
}

/** What programs search when PATH is not set. */
const DEFAULT_PATH = "/usr/bin:/bin";

/** `override` is `+VERSION`. */
export async function prepareExec(
  context: Context,
  command: string[],
  override?: string,
): Promise<HandOver> {
  const { compiler } = await decideCompiler(context, override === undefined ? [] : [override], { forAnyFile: true });
  // The lease is never released here: the command takes over this process, and the lease ends when the command does.
  const folder = checkFitsOnPath(path.dirname((await holdCompiler(context, compiler)).program));
  const PATH = [folder, variable(context.env, "PATH") ?? DEFAULT_PATH].join(path.delimiter);
  // A rocup that the command starts has to choose the same compiler as the `roc` on its PATH.
  const variables = { PATH, ...override !== undefined && { ROCUP_VERSION: compiler.name } };
  try {
    const resolved = resolveUserCommand({ ...context, env: { PATH } }, command);
    return () =>
      replaceProcess(resolved, variables).catch((error) => {
        throw new CannotExecError(failedToStart(command, error));
      });
  } catch (error) {
    throw error instanceof CannotStartError ? new CannotExecError(error) : error;
  }
}
