/** The one way to change a project's files: all of them or none, whatever happens, and one rocup at a time. */
import { errorMessage, failedTo, RocupError } from "../../system/base/errors.ts";
import { isMountPoint } from "../../system/host/files/mounts.ts";
import { isFolder, realPath } from "../../system/host/files/read.ts";
import { isInside, path } from "../../system/host/paths.ts";
import { deliverPendingSignals } from "../../system/host/signals.ts";
import type { Context } from "../cache/context.ts";
import type { EntryChange } from "../headers/edit_entries.ts";
import { makeEdits, planEdits, repeatRevertedEdits, undoEdits } from "./file_edits.ts";
import { editProgress } from "./interruption.ts";
import { claimJournal, type FileEdit, type Journal, type JournalEntry, readJournal, sweepJournals } from "./journal.ts";
import { journalIds } from "./journal_ids.ts";

export interface Editor {
  /** Changes the files until `undo` is called. */
  apply(changes: EntryChange[]): void;
  undo(): void;
  /** Changes the files for good, and returns those that changed. */
  commit(changes: EntryChange[]): Promise<string[]>;
}

export interface EditJob {
  folder: string;
  /** Such as `rocup upgrade`. */
  command: string;
  /** The files stay changed while another program runs, which is too long to go without a journal. */
  isTrial?: boolean;
}

/** Returns the files that changed. */
export function editProject(context: Context, job: EditJob, changes: EntryChange[]): Promise<string[]> {
  return withEditor(context, job, (editor) => editor.commit(changes));
}

/** Whatever `work` has applied and not committed is undone when it ends. */
export async function withEditor<T>(
  context: Context,
  job: EditJob,
  work: (editor: Editor) => T | Promise<T>,
): Promise<T> {
  const entry = { folder: realPath(job.folder) ?? job.folder, command: job.command, isTrial: job.isTrial, edits: [] };
  const journal = openJournal(context, entry, job);
  let edits: FileEdit[] = [];
  const progress = editProgress(context);
  function forgetEdits(): void {
    if (edits.length > 0) journal?.write(entry);
    edits = [];
  }
  function undo(): void {
    undoEdits(context.log, edits);
    forgetEdits();
  }
  function write(changes: EntryChange[]): void {
    const planned = planEdits(changes);
    if (!journal) refuseToOverwrite(context, planned);
    if (planned.length > 0) journal?.write({ ...entry, edits: planned });
    edits = planned;
    makeEdits(edits);
  }
  function apply(changes: EntryChange[]): void {
    write(changes);
    // `makeEdits` has given each edit a stamp. Recovery after a kill needs those, so the journal is written again.
    if (edits.length > 0) journal?.write({ ...entry, edits });
  }
  async function commit(changes: EntryChange[]): Promise<string[]> {
    write(changes);
    // A Ctrl-C that came while the files were being written still cancels the edit.
    await deliverPendingSignals();
    repeatRevertedEdits(edits);
    const files = edits.map(({ file }) => file);
    forgetEdits();
    progress.committed.push(...files);
    return files;
  }
  function close(): void {
    progress.cancel = undefined;
    try {
      undoEdits(context.log, edits);
      journal?.discard();
    } finally {
      journal?.release();
    }
  }

  progress.cancel = close;
  try {
    refuseIfBusy(context, entry.folder, journal?.id);
    return await work({ apply, undo, commit });
  } finally {
    close();
  }
}

function openJournal(context: Context, entry: JournalEntry, { isTrial }: EditJob): Journal | undefined {
  let journal: Journal | undefined;
  try {
    journal = claimJournal(context);
    journal?.write(entry);
    sweepJournals(context);
    return journal;
  } catch (error) {
    journal?.release();
    if (isTrial) throw failedTo("keep a copy of the project's files", error);
    context.log.detail(`editing with no journal: ${errorMessage(error)}`);
    return undefined;
  }
}

/** A file that is written in place could be left half written, and only the journal could then put it back. */
function refuseToOverwrite({ layout }: Context, edits: FileEdit[]): void {
  const mounted = edits.find(({ file }) => isMountPoint(file));
  if (!mounted) return;
  throw new RocupError(`${mounted.file} is mounted on its own, and no copy of it can be kept in ${layout.edits}`, {
    hints: ["mount the folder that holds it instead, or set XDG_CACHE_HOME to a folder that can be written"],
  });
}

/** Each rocup writes its own journal before it looks for others, so two that start at once cannot both go on. */
export function refuseIfBusy(context: Context, folder: string, ownId?: string): void {
  for (const id of journalIds(context).filter((each) => each !== ownId)) {
    const other = readJournal(context, id);
    // A journal whose folder is gone belongs to a killed edit, which is waiting for that folder to come back.
    if (!other || !isFolder(other.folder)) continue;
    if ((isInside(other.folder + path.sep, folder) || isInside(folder, other.folder))) {
      throw new RocupError(`\`${other.command}\` is already running in ${other.folder}, and is changing its files`, {
        hints: ["wait for it to finish, or stop it with Ctrl-C"],
      });
    }
  }
}
