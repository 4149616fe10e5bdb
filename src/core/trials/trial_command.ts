/** Starting the command of a trial. */
import { createOutputBuffer } from "../../system/base/output_buffer.ts";
import { shellQuote } from "../../system/base/shell_quote.ts";
import { writeFile } from "../../system/host/files/write.ts";
import { isWindows } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import { pathFolders } from "../../system/host/search_path.ts";
import { type Ending, supervise } from "../../system/host/supervise.ts";
import type { Context } from "../cache/context.ts";
import { withScratchFolder } from "../cache/scratch.ts";
import type { Compiler } from "../compilers/installed.ts";
import { interrupted } from "../edit/interruption.ts";
import { cmdScript } from "../launcher/cmd_script.ts";
import { checkFitsOnPath, holdCompiler } from "../provision/hand_over.ts";
import { failedToStart, resolveUserCommand } from "../provision/user_command.ts";
import type { Verdict } from "./bisect_search.ts";
import { commandExcerpt } from "./compiler_output.ts";
import { refuseIfDiskWasFull } from "./full_disk.ts";
import { MAX_OUTPUT_BYTES } from "./run_root.ts";

/** As in `git bisect run`. */
const SKIP_STATUS = 125;

export interface TrialCommand {
  test: string[];
  /** `roc` for the command. With none, each file gets the compiler that it pins. */
  compiler?: Compiler;
  /** Collects what the command prints, in place of showing it. */
  quiet?: boolean;
  /** In seconds. A command that takes longer has failed. */
  timeout?: number;
}

export interface TrialResult {
  verdict: Verdict;
  /** For a quiet trial: the lines of its output that are most likely to explain a failure. */
  output: string[];
  ending?: Ending;
  /** What failed, if that was not the user's command: `roc check app.roc`. */
  culprit?: string;
}

export async function runCommand(context: Context, trial: TrialCommand): Promise<TrialResult> {
  const held = trial.compiler && await holdCompiler(context, trial.compiler);
  try {
    return await runWithRoc(context, trial, held?.program);
  } finally {
    held?.release();
  }
}

function runWithRoc(
  context: Context,
  { test, compiler, quiet, timeout }: TrialCommand,
  roc: string | undefined,
): Promise<TrialResult> {
  return withScratchFolder(context, async (folder) => {
    const rocFolder = checkFitsOnPath(path.dirname(roc ?? writeLauncher(context, folder)));
    const PATH = [rocFolder, ...pathFolders(context)].join(path.delimiter);
    const others = Object.entries(context.env)
      .filter(([name]) => !["PATH", "ROCUP_VERSION"].includes(isWindows(context) ? name.toUpperCase() : name));
    const env = { ...Object.fromEntries(others), PATH, ...compiler && { ROCUP_VERSION: compiler.name } };
    const output = createOutputBuffer(MAX_OUTPUT_BYTES);
    const ending = await supervise(context, resolveUserCommand({ ...context, env }, test), {
      env,
      cwd: context.cwd,
      stdoutToStderr: true,
      onOutput: quiet ? output.add : undefined,
      joinsStreams: true,
      scratchFolder: folder,
      timeout,
      mayCatchSignals: true,
    })
      .catch((cause) => {
        throw failedToStart(test, cause);
      });
    if (ending.stoppedBy) throw interrupted(context, ending.stoppedBy);
    const status = ending.timedOutAfter === undefined ? ending.status : null;
    const verdict = status === 0 ? "good" : status === SKIP_STATUS ? "skip" : "bad";
    const printed = output.text();
    if (verdict === "bad") refuseIfDiskWasFull(context, [{ status: "failed", output: printed }]);
    return { verdict, ending, output: commandExcerpt(printed) };
  });
}

/** Writes a `roc` that gives each file the compiler that it pins, and returns its path. */
function writeLauncher(context: Context, folder: string): string {
  const command = [...context.self, "run"];
  const [name, script] = isWindows(context)
    ? ["roc.cmd", cmdScript(context.env, "For one trial.", command)]
    : ["roc", `#!/bin/sh\nexec ${command.map(shellQuote).join(" ")} "$@"\n`];
  const file = path.join(folder, name);
  writeFile(file, script, { permissions: 0o777 });
  return file;
}

/** For a command that was expected to pass. */
export function hintsForStatus({ status }: Partial<Ending> = {}): string[] {
  return status === 2
    ? [
      "from roc, status 2 means that there were warnings and no errors; to accept that: -- sh -c 'COMMAND || [ $? = 2 ]'",
    ]
    : [];
}
