/** Running `roc check` or `roc test` on many roots at once, since the compiler takes only one. */
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { KiB, MiB } from "../../system/base/limits.ts";
import { createOutputBuffer, type OutputBuffer } from "../../system/base/output_buffer.ts";
import { realPath } from "../../system/host/files/read.ts";
import { coreCount } from "../../system/host/machine_target.ts";
import { listFiles, path, shortPath } from "../../system/host/paths.ts";
import { onStopSignal } from "../../system/host/signals.ts";
import { describeEnding, supervise } from "../../system/host/supervise.ts";
import type { Context } from "../cache/context.ts";
import type { Compiler } from "../compilers/installed.ts";
import { interrupted } from "../edit/interruption.ts";
import { isLinkToOtherFile } from "../headers/roc_files.ts";
import { withCompilersHeld } from "../provision/hand_over.ts";
import type { ReadyRoot } from "./ready_roots.ts";

export type RocCommand = "check" | "test";

export interface RootResult {
  file: string;
  /** Null if its compiler could not be had. */
  version: string | null;
  status: "passed" | "warnings" | "failed";
  /** What the compiler printed, or why it did not run. The middle of a very long output is left out. */
  output: string;
}

export interface RunOptions {
  command: RocCommand;
  /** For the compiler, after the file. */
  args?: string[];
  /** By default, as many as there are cores. */
  jobs?: number;
  /** In seconds, for each root. */
  timeout?: number;
  /** Once a root has failed, no other is started, and those have no result. */
  stopsAtFailure?: boolean;
  onResult?(result: RootResult): void;
}

const WARNINGS_STATUS = 2;
const MAX_OUTPUT_BYTES = MiB;
const SHORT_OUTPUT_BYTES = 16 * KiB;
const LONG_OUTPUT_ALLOWANCE = 2 * MiB;

/** The results are in the order of the roots. */
export function runRoots(context: Context, roots: ReadyRoot[], options: RunOptions): Promise<RootResult[]> {
  const compilers = roots.flatMap(({ compiler }) => compiler ?? []);
  return withCompilersHeld(
    context,
    compilers,
    (programOf) => runInParallel(context, roots, { ...options, programOf, keepOutput: outputKeeper() }),
  );
}

interface Job extends RunOptions {
  programOf(compiler: Compiler): string;
  keepOutput(buffer: OutputBuffer, status: RootResult["status"]): string;
}

async function runInParallel(context: Context, roots: ReadyRoot[], options: Job): Promise<RootResult[]> {
  const { command, jobs = coreCount(), stopsAtFailure, onResult } = options;
  const results: RootResult[] = [];
  const running = new Set<string>();
  const progress = context.log.progress(() => `roc ${command} ${listFiles(context, [...running])}`, "steps");
  progress.expect(roots.length);
  const waiting = roots.entries();
  let isOver = false;
  // Listening once for the whole run is faster than letting each compiler's supervisor start and stop the listeners.
  let stoppedBy: string | undefined;
  const stopListening = onStopSignal((signal) => {
    stoppedBy ??= signal;
    isOver = true;
  });
  async function work(): Promise<void> {
    for (const [at, root] of waiting) {
      if (isOver) return;
      running.add(root.file);
      const result = await runRoot(context, root, options).catch((error) => {
        isOver = true;
        throw error;
      });
      running.delete(root.file);
      results[at] = result;
      isOver ||= stopsAtFailure === true && result.status === "failed";
      progress.advance(1);
      onResult?.(result);
    }
  }
  // Every compiler has to have ended before an error is thrown on, or it would outlive rocup.
  const endings = await Promise.allSettled(Array.from({ length: Math.min(jobs, roots.length) }, work));
  stopListening();
  progress.finish();
  for (const ending of endings) if (ending.status === "rejected") throw ending.reason;
  if (stoppedBy) throw interrupted(context, stoppedBy);
  return results.filter(Boolean);
}

async function runRoot(
  context: Context,
  { file, compiler, problem = refuseOtherFile(file) }: ReadyRoot,
  { command, args = [], timeout, programOf, keepOutput }: Job,
): Promise<RootResult> {
  const version = compiler?.version ?? null;
  if (problem || !compiler) return { file, version, status: "failed", output: problem ? errorText(problem) : "" };
  const line = [programOf(compiler), command, asOperand(context, file), ...args];
  const buffer = createOutputBuffer(MAX_OUTPUT_BYTES);
  const ending = await supervise(context, line, { env: context.env, cwd: context.cwd, onOutput: buffer.add, timeout })
    .catch((error) => Promise.reject(failedTo(`run ${compiler.version}`, error)));
  if (ending.stoppedBy) throw interrupted(context, ending.stoppedBy);
  const exit = ending.timedOutAfter === undefined ? ending.status : null;
  const status = exit === 0 ? "passed" : exit === WARNINGS_STATUS ? "warnings" : "failed";
  const printed = keepOutput(buffer, status);
  // A crash or a hang may leave nothing that explains it.
  const isExplained = status !== "failed" || (exit === 1 && printed.trim() !== "");
  const remark = isExplained ? "" : `${/[^\n]$/.test(printed) ? "\n" : ""}roc ${command} ${describeEnding(ending)}\n`;
  return { file, version, status, output: printed + remark };
}

/**
 * Returns a function that gives the output to keep in a result. All results stay in memory until the run ends, so after
 * a few long outputs the rest are cut shorter. Each status has its own allowance, so that passes cannot use up a failure's.
 */
function outputKeeper(): Job["keepOutput"] {
  const keptSoFar = { passed: 0, warnings: 0, failed: 0 };
  return (buffer, status) => {
    const text = buffer.text(keptSoFar[status] < LONG_OUTPUT_ALLOWANCE ? MAX_OUTPUT_BYTES : SHORT_OUTPUT_BYTES);
    keptSoFar[status] += text.length;
    return text;
  };
}

/** The compiler would quote the lines of such a file in its errors, and the file may hold the user's secrets. */
function refuseOtherFile(file: string): RocupError | undefined {
  if (!isLinkToOtherFile(file)) return undefined;
  return new RocupError(`${file} is a link to ${realPath(file)}, which is not a Roc file`, {
    hints: ["delete the link, or point it at a .roc file"],
  });
}

/** A path as it would be typed here, which the compiler takes neither for an option nor for the name of an installed app. */
export function asOperand(context: Context, file: string): string {
  return shortPath(context, file).replace(/^(?=-|[^./\\]+$)/, `.${path.sep}`);
}

function errorText({ message, details, hints }: RocupError): string {
  return [`error: ${message}`, ...details.map((detail) => `  ${detail}`), ...hints.map((hint) => `hint: ${hint}`), ""]
    .join("\n");
}
