import type { Context } from "../cache/context.ts";
import { journalIds } from "./journal_ids.ts";

/**
 * Restores the files of any edit that was killed, and warns of a trial that is still running in the command's project.
 * Every command starts with this, so the usual case takes one look at the disk and loads nothing more.
 */
export async function restoreIfInterrupted(context: Context, args: string[] = []): Promise<void> {
  if (journalIds(context).length === 0) return;
  const running = await (await import("./restore.ts")).restoreInterruptedEdits(context);
  const trials = running.filter(({ isTrial }) => isTrial);
  if (trials.length > 0) (await import("./running_trials.ts")).warnOfRunningTrials(context, trials, args);
}
