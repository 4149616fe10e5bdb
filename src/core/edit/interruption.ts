/**
 * What a stop signal does to a command that edits a project. Until the edit is committed, the signal cancels it and
 * every file is restored. After that, every file keeps its new contents. The error says which of the two happened.
 */
import { explain, InterruptError } from "../../system/base/errors.ts";
import { count } from "../../system/base/units.ts";
import { type Host, perHost } from "../../system/host/host.ts";
import { listFiles } from "../../system/host/paths.ts";

interface EditProgress {
  /** Restores the files of the edit that is under way, if there is one. */
  cancel?(): void;
  /** The files that this command has changed for good. */
  committed: string[];
}

export const editProgress = perHost((): EditProgress => ({ committed: [] }));

/** The error for a command that is about to end because of a signal, with no edit left half done. */
export function interrupted(host: Host, signal: string): InterruptError {
  const { committed } = editProgress(host);
  if (committed.length === 0) {
    return new InterruptError(signal, "no file was changed", {
      hints: ["your files are as they were; run the command again, and it reuses what it has downloaded"],
    });
  }
  return new InterruptError(signal, `the edit was already complete, and changed ${count(committed.length, "file")}`, {
    details: [listFiles(host, committed)],
    hints: ["to get anything that the project still needs: rocup sync"],
  });
}

/** Cancels the edit that is under way, and returns the error to end the command with. */
export function cancelEdit(host: Host, signal: string): InterruptError {
  try {
    editProgress(host).cancel?.();
    return interrupted(host, signal);
  } catch (error) {
    const { message, hints } = explain(error);
    return new InterruptError(signal, `some files could not be restored: ${message}`, {
      hints: [...hints, "once that is fixed, the next rocup command restores them"],
    });
  }
}
