import { failedTo } from "../../base/errors.ts";
import { count } from "../../base/units.ts";
import type { Context } from "../../cache/context.ts";
import { isFolder, realPath } from "../../host/files/read.ts";
import { sweepTemporaries } from "../../host/files/replace_executable.ts";
import { path } from "../../host/paths.ts";
import { undoEdits } from "./file_edits.ts";
import { claimJournal, readJournal } from "./journal.ts";
import { journalIds } from "./journal_folder.ts";

/** Puts back the files of every edit whose rocup was killed. Trouble is a warning, and the next command tries again. */
export function restoreInterruptedEdits(context: Context): void {
  for (const id of journalIds(context)) {
    try {
      restore(context, id);
    } catch (error) {
      const problem = failedTo("restore the files of an interrupted edit", error);
      context.log.warn(problem.message, problem);
    }
  }
}

function restore(context: Context, id: string): void {
  const journal = readJournal(context, id) && claimJournal(context, id);
  if (!journal) return;
  try {
    // Read again now that it is ours: its owner may have finished meanwhile.
    const entry = readJournal(context, id);
    const edits = entry?.edits.filter(({ file }) => isFolder(path.dirname(file))) ?? [];
    const restored = undoEdits(edits);
    for (const { file } of edits) sweepTemporaries(path.dirname(realPath(file) ?? file));
    journal.discard();
    if (restored.length === 0) return;
    const files = count(restored.length, "file");
    context.log.warn(`restored ${files} that an interrupted \`${entry?.command}\` had left changed`, {
      details: restored.slice(0, 5),
    });
  } finally {
    journal.release();
  }
}
