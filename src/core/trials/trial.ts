/**
 * A trial of the user's own command. The command may need anything in the project, so it cannot run in a scratch copy.
 * rocup changes the project's files, runs the command, and restores the files.
 */
import { RocupError } from "../../system/base/errors.ts";
import { isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { readBytes } from "../../system/host/files/read.ts";
import { listFiles } from "../../system/host/paths.ts";
import { deliverPendingSignals, onStopSignal } from "../../system/host/signals.ts";
import type { Context } from "../cache/context.ts";
import { type EditJob, type Editor, withEditor } from "../edit/editor.ts";
import { entryLabel, holdsNewValue, requireStillApplicable } from "../edit/file_edits.ts";
import { interrupted } from "../edit/interruption.ts";
import type { EntryChange } from "../headers/edit_entries.ts";

export interface Trials {
  /**
   * Runs `attempt` while the project has these changes. It should only run programs: a signal ends nothing else.
   * Throws if an entry does not hold its new value afterwards, because the result may then be about something else.
   */
  run<T>(changes: EntryChange[], attempt: () => Promise<T>): Promise<T>;
  /** Changes the project for good. */
  commit: Editor["commit"];
}

/** Holds the project for a series of trials, refusing if another rocup has it. */
export function withTrials<T>(context: Context, job: EditJob, work: (trials: Trials) => Promise<T>): Promise<T> {
  let isAnnounced = false;
  return withEditor(context, { ...job, isTrial: true }, (editor) => {
    function run<R>(planned: EntryChange[], attempt: () => Promise<R>): Promise<R> {
      const changes = planned.filter((change) => change.kind !== "pin" || change.from !== change.to);
      if (changes.length > 0 && !isAnnounced) announce(context, changes);
      isAnnounced ||= changes.length > 0;
      return runTrial(context, editor, { changes, attempt });
    }
    return work({ run, commit: editor.commit });
  });
}

function announce(context: Context, changes: EntryChange[]): void {
  const files = listFiles(context, changes.map(({ file }) => file));
  context.log.note(
    `note: your command runs in the project itself, so rocup changes ${files} for each run, and then undoes that. ` +
      "Until rocup ends, do not commit, stash or switch branches.",
  );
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
    requireStillApplicable(changes, "changed");
    editor.apply(changes);
    // Only the changes that took effect are checked afterwards. A header with a syntax error cannot take every change.
    const applied = changes.filter(isInPlace);
    // A signal that came while the files were being written would not reach a program that starts after it.
    if (changes.length > 0) await deliverPendingSignals();
    if (stoppedBy) throw interrupted(context, stoppedBy);
    const result = await attempt();
    if (stoppedBy) throw interrupted(context, stoppedBy);
    const lost = applied.find((change) => !isInPlace(change));
    if (lost) throw resultDoesNotCount(lost);
    return result;
  } finally {
    try {
      editor.undo();
    } finally {
      stopListening();
    }
  }
}

function isInPlace(change: EntryChange): boolean {
  return holdsNewValue(readBytes(change.file), change);
}

function resultDoesNotCount(change: EntryChange): RocupError {
  return new RocupError(`${change.file} was changed meanwhile, so the result of the last run does not count`, {
    details: [`its ${entryLabel(change)} no longer held the value that was being tried`],
    hints: [
      "your edit is kept; run it again, and leave that entry alone until rocup ends",
      "if you ran `git stash` or `git commit`, the stash or the commit has the value that was being tried",
    ],
  });
}
