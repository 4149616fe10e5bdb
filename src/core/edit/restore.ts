import { failedTo } from "../../system/base/errors.ts";
import type { Log } from "../../system/base/log.ts";
import { count, DAY } from "../../system/base/units.ts";
import { isFolder, readBytes, realPath } from "../../system/host/files/read.ts";
import { sweepTemporaries } from "../../system/host/files/replace_executable.ts";
import { hasGitHandledSince } from "../../system/host/git.ts";
import { path } from "../../system/host/paths.ts";
import { deliverPendingSignals, onStopSignal } from "../../system/host/signals.ts";
import type { Context } from "../cache/context.ts";
import { entryLabel, holdsNewValue, stampOf, undoEdits } from "./file_edits.ts";
import { claimJournal, type FileEdit, type Journal, type JournalEntry, readJournal } from "./journal.ts";
import { journalIds } from "./journal_ids.ts";

const DAYS_TO_WAIT = 7;

/**
 * Restores the files of every edit whose rocup was killed. A failure is a warning, and the next command tries again.
 *
 * @returns The edits whose rocup is still running.
 */
export async function restoreInterruptedEdits(context: Context): Promise<JournalEntry[]> {
  const running: JournalEntry[] = [];
  for (const id of journalIds(context)) {
    try {
      const entry = readJournal(context, id);
      const journal = entry && claimJournal(context, id);
      if (journal) await restore(context, journal);
      else if (entry) running.push(entry);
    } catch (error) {
      const problem = failedTo("restore the files of an interrupted edit", error);
      context.log.warn(problem.message, problem);
    }
  }
  return running;
}

async function restore(context: Context, journal: Journal): Promise<void> {
  // While a handler is installed, a signal cannot end rocup before all the files are restored.
  const stopDeferring = onStopSignal(() => {});
  try {
    // Read again now that it is ours: its owner may have finished meanwhile.
    const entry = readJournal(context, journal.id);
    if (entry?.edits.length && !isFolder(entry.folder)) return waitForFolder(context, journal, entry);
    const edits = entry?.edits.filter(({ file }) => isFolder(path.dirname(file))) ?? [];
    const own: FileEdit[] = [];
    for (const edit of edits) {
      if (await isReplacedByGit(context, edit, journal.writtenAt())) warnOfKeptValues(context.log, edit);
      else own.push(edit);
    }
    const restored = undoEdits(context.log, own);
    for (const { file } of edits) sweepTemporaries(path.dirname(realPath(file) ?? file));
    journal.discard();
    if (restored.length === 0) return;
    const files = count(restored.length, "file");
    context.log.warn(`restored ${files} that an interrupted \`${entry?.command}\` had left changed`, {
      details: restored.slice(0, 5),
    });
  } finally {
    journal.release();
    stopDeferring();
    await deliverPendingSignals();
  }
}

/**
 * After a kill, the user may discard rocup's edit and then merge the real upgrade. The file can then have the very
 * bytes that rocup wrote, and must be left alone. So the question is who wrote the file last, and not what it holds.
 */
async function isReplacedByGit(context: Context, { file, stamp }: FileEdit, editedAt: number): Promise<boolean> {
  const isUntouched = stamp !== undefined && stamp === stampOf(file);
  return !isUntouched && await hasGitHandledSince(context, file, editedAt);
}

/** The value may also be there because the user committed it by mistake, so rocup says what it was before. */
function warnOfKeptValues(log: Log, { file, changes }: FileEdit): void {
  const contents = readBytes(file);
  for (const change of changes.filter((each) => holdsNewValue(contents, each))) {
    const before = (change.kind === "add" ? undefined : change.from) ?? "absent";
    log.warn(`left the ${entryLabel(change)} in ${file} as it is, because git has updated that file since`, {
      details: ["an interrupted rocup command had written the same value there"],
      hints: [`if you did not choose that value, change it back; before that command it was ${before}`],
    });
  }
}

/** The folder may be on a disk that is not mounted, or have been moved for a while. */
function waitForFolder(context: Context, journal: Journal, entry: JournalEntry): void {
  if (entry.missingSince !== undefined) {
    if (context.now() - entry.missingSince > DAYS_TO_WAIT * DAY) journal.discard();
    return;
  }
  journal.write({ ...entry, missingSince: context.now() });
  context.log.warn(`an interrupted \`${entry.command}\` left files changed in ${entry.folder}, which is gone`, {
    hints: [`if it is back within ${DAYS_TO_WAIT} days, rocup restores them; if you moved it, check its headers`],
  });
}
