/** A trial changes the project, tries something on it, and puts it back. */
import { isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { deliverPendingSignals, onStopSignal } from "../../system/host/signals.ts";
import type { Context } from "../cache/context.ts";
import { type EditJob, type Editor, withEditor } from "../edit/editor.ts";
import { interrupted } from "../edit/interruption.ts";
import type { EntryChange } from "../headers/edit_entries.ts";

export interface Trials {
  /** Runs `attempt` while the project has these changes. It should only run programs: a signal ends nothing else. */
  run<T>(changes: EntryChange[], attempt: () => Promise<T>): Promise<T>;
  /** Changes the project for good. */
  commit: Editor["commit"];
}

/** Holds the project for a series of trials, refusing if another rocup has it. */
export function withTrials<T>(context: Context, job: EditJob, work: (trials: Trials) => Promise<T>): Promise<T> {
  return withEditor(context, { isTrial: true, ...job }, (editor) =>
    work({
      run: (changes, attempt) => runTrial(context, editor, { changes, attempt }),
      commit: editor.commit,
    }));
}

async function runTrial<T>(
  context: Context,
  editor: Editor,
  { changes, attempt }: { changes: EntryChange[]; attempt(): Promise<T> },
): Promise<T> {
  let stoppedBy: string | undefined;
  const stopListening = onStopSignal((signal) => {
    stoppedBy = signal;
    // The files go back at once, since the command may be slow to end and a second signal may kill rocup.
    // If the disk refuses, the second attempt below reports it.
    unless(isUnwritable, () => editor.undo());
  });
  try {
    editor.apply(changes);
    // A signal that came while the files were being written would not reach a program that starts after it.
    if (changes.length > 0) await deliverPendingSignals();
    if (stoppedBy) throw interrupted(context, stoppedBy);
    const result = await attempt();
    if (stoppedBy) throw interrupted(context, stoppedBy);
    return result;
  } finally {
    try {
      editor.undo();
    } finally {
      stopListening();
    }
  }
}
