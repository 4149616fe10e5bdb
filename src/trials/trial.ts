/** A trial changes the project, tries something on it, and puts it back. */
import { InterruptError } from "../base/errors.ts";
import { isUnwritable, unless } from "../base/expected_errors.ts";
import type { Context } from "../cache/context.ts";
import type { EntryChange } from "../headers/edit_entries.ts";
import { onStopSignal } from "../host/signals.ts";
import { type EditJob, type Editor, withEditor } from "../projects/edits/editor.ts";

export interface Trials {
  /** Runs `attempt` while the project has these changes. It should only run programs: a signal ends nothing else. */
  run<T>(changes: EntryChange[], attempt: () => Promise<T>): Promise<T>;
  /** Changes the project for good. */
  keep(changes: EntryChange[]): void;
}

/** Holds the project for a series of trials, refusing if another rocup has it. */
export function withTrials<T>(context: Context, job: EditJob, work: (trials: Trials) => Promise<T>): Promise<T> {
  return withEditor(context, { isTrial: true, ...job }, (editor) =>
    work({
      run: (changes, attempt) => runTrial(editor, changes, attempt),
      keep(changes) {
        editor.apply(changes);
        editor.keep();
      },
    }));
}

async function runTrial<T>(editor: Editor, changes: EntryChange[], attempt: () => Promise<T>): Promise<T> {
  let stoppedBy: string | undefined;
  const stopListening = onStopSignal((signal) => {
    stoppedBy = signal;
    // The files go back at once, since the command may be slow to end and a second signal may kill rocup.
    // If the disk refuses, the second attempt below reports it.
    unless(isUnwritable, () => editor.undo());
  });
  try {
    editor.apply(changes);
    const result = await attempt();
    if (stoppedBy) throw interrupted(stoppedBy);
    return result;
  } finally {
    try {
      editor.undo();
    } finally {
      stopListening();
    }
  }
}

export function interrupted(signal: string): InterruptError {
  return new InterruptError(signal, {
    hints: ["your files are as they were; run it again, and what it has downloaded is used"],
  });
}
