/** Runs `roc check` or `roc test` on many files at once, since the compiler takes only one. */
import { KiB, MiB } from "../../system/base/limits.ts";
import { isWindows } from "../../system/host/host.ts";
import { coreCount } from "../../system/host/machine_target.ts";
import { listFiles } from "../../system/host/paths.ts";
import { onStopSignal } from "../../system/host/signals.ts";
import type { Context } from "../cache/context.ts";
import { withScratchFolder } from "../cache/scratch.ts";
import { interrupted } from "../edit/interruption.ts";
import { withCompilersHeld } from "../provision/hand_over.ts";
import type { ReadyRoot } from "./ready_roots.ts";
import { MAX_OUTPUT_BYTES, type RootJob, type RootResult, runRoot } from "./run_root.ts";

export interface RunOptions extends Pick<RootJob, "command" | "args" | "timeout"> {
  /** By default, as many as there are cores. */
  jobs?: number;
  /** Once a root has failed, no other is started, and those have no result. */
  stopsAtFailure?: boolean;
  onResult?(result: RootResult): void;
}

/**
 * Every result stays in memory until the run ends. So once the results hold `LONG_OUTPUT_ALLOWANCE` of output, each
 * further one keeps only `SHORT_OUTPUT_BYTES`. Each status is counted apart, so that passes leave room for a failure.
 */
const LONG_OUTPUT_ALLOWANCE = 2 * MiB;
const SHORT_OUTPUT_BYTES = 16 * KiB;
/**
 * The compilers that run at once share this much room for their output, so that memory does not grow with the cores.
 */
const SHARED_BUFFER_BYTES = 4 * MiB;

/** The results are in the order of the roots. */
export function runRoots(context: Context, roots: ReadyRoot[], options: RunOptions): Promise<RootResult[]> {
  const compilers = roots.flatMap(({ compiler }) => compiler ?? []);
  return withCompilersHeld(context, compilers, (programOf) => {
    const run = (scratchFolder?: string): Promise<RootResult[]> =>
      runInParallel(context, roots, { ...options, programOf, scratchFolder });
    return isWindows(context) ? withScratchFolder(context, run) : run();
  });
}

async function runInParallel(
  context: Context,
  roots: ReadyRoot[],
  options: RunOptions & Pick<RootJob, "programOf" | "scratchFolder">,
): Promise<RootResult[]> {
  const { command, jobs = coreCount(), stopsAtFailure, onResult } = options;
  const results: RootResult[] = [];
  const keptOutput = { passed: 0, warnings: 0, failed: 0 };
  const workers = Math.min(jobs, roots.length);
  const bufferBytes = Math.max(
    Math.min(Math.floor(SHARED_BUFFER_BYTES / workers), MAX_OUTPUT_BYTES),
    SHORT_OUTPUT_BYTES,
  );
  const job: RootJob = {
    ...options,
    bufferBytes,
    allowedBytes: (status) => keptOutput[status] < LONG_OUTPUT_ALLOWANCE ? bufferBytes : SHORT_OUTPUT_BYTES,
  };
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
      const result = await runRoot(context, root, job).catch((error) => {
        isOver = true;
        throw error;
      });
      running.delete(root.file);
      results[at] = result;
      keptOutput[result.status] += result.output.length;
      isOver ||= stopsAtFailure === true && result.status === "failed";
      progress.advance(1);
      onResult?.(result);
    }
  }
  // Every compiler has to have ended before an error is thrown on, or it would outlive rocup.
  const endings = await Promise.allSettled(Array.from({ length: workers }, work));
  stopListening();
  progress.finish();
  for (const ending of endings) if (ending.status === "rejected") throw ending.reason;
  if (stoppedBy) throw interrupted(context, stoppedBy);
  return results.filter(Boolean);
}
