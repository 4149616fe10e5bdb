/** Running a command with a compiler on trial: the project is made to agree with it, and is then put back. */
import { InterruptError } from "../base/errors.ts";
import { isUnwritable, unless } from "../base/expected_errors.ts";
import type { Context } from "../cache/context.ts";
import type { EntryChange } from "../headers/edit_entries.ts";
import { onStopSignal } from "../host/signals.ts";
import { type EditJob, type Editor, withEditor } from "../projects/edits/editor.ts";
import type { Verdict } from "./bisect_search.ts";
import { runCommand, type TrialCommand } from "./trial_command.ts";

export interface Trial extends Omit<TrialCommand, "test"> {
  /** What the project is to look like meanwhile. */
  changes: EntryChange[];
}

export interface TrialResult {
  verdict: Verdict;
  /** The last lines of a quiet trial. */
  output: string[];
}

export interface Trials {
  run(trial: Trial): Promise<TrialResult>;
  /** Changes the project for good. */
  keep(changes: EntryChange[]): void;
}

/** As in `git bisect run`. */
const SKIP_STATUS = 125;
/** How long a command may take to end after rocup was told to stop. */
const GRACE_MILLISECONDS = 2000;

/** Holds the project for a series of trials of one command, refusing if another rocup has it. */
export function withTrials<T>(
  context: Context,
  job: EditJob & { test: string[] },
  work: (trials: Trials) => Promise<T>,
): Promise<T> {
  return withEditor(context, { ...job, isTrial: true }, (editor) =>
    work({
      run: (trial) => runTrial(context, editor, { ...trial, test: job.test }),
      keep(changes) {
        editor.apply(changes);
        editor.keep();
      },
    }));
}

async function runTrial(context: Context, editor: Editor, trial: Trial & TrialCommand): Promise<TrialResult> {
  let stoppedBy: string | undefined;
  const stop = new AbortController();
  const stopListening = onStopSignal((signal) => {
    stoppedBy = signal;
    // The files go back at once, since the command may be slow to end and a second signal may kill rocup.
    // If the disk refuses, the second attempt below reports it.
    unless(isUnwritable, () => editor.undo());
    setTimeout(() => stop.abort(), GRACE_MILLISECONDS);
  });
  try {
    editor.apply(trial.changes);
    const { status, signal, output } = await runCommand(context, trial, stop.signal);
    stoppedBy ??= signal === "SIGINT" ? signal : undefined;
    if (stoppedBy) {
      throw new InterruptError(stoppedBy, {
        hints: ["your files are as they were; run it again, and what it has downloaded is used"],
      });
    }
    return { verdict: status === 0 ? "good" : status === SKIP_STATUS ? "skip" : "bad", output };
  } finally {
    try {
      editor.undo();
    } finally {
      stopListening();
    }
  }
}
