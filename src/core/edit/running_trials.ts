/** While another rocup tries the user's command, the project's files do not say what the project really uses. */
import { realPath } from "../../system/host/files/read.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { isInside, path } from "../../system/host/paths.ts";
import { variable } from "../../system/host/variables.ts";
import type { Context } from "../cache/context.ts";
import type { JournalEntry } from "./journal.ts";

/** `args` are the command's arguments, any of which may be a path into the project. */
export function warnOfRunningTrials(context: Context, trials: JournalEntry[], args: string[]): void {
  // The command on trial may run rocup itself, and is meant to see the changed files.
  if (variable(context.env, "ROCUP_PROCESS_TREE")) return;
  const places = [".", ...args].flatMap((argument) => realPath(path.resolve(context.cwd, argument)) ?? []);
  for (const { folder, command } of trials) {
    const project = repositoryTop(folder) ?? folder;
    const overlaps = (place: string): boolean =>
      isInside(place + path.sep, folder) || (isInside(folder, place) && isInside(place + path.sep, project));
    if (!places.some(overlaps)) continue;
    context.log.warn(`a trial is running in ${folder}: \`${command}\` is changing its pins and packages for a while`, {
      hints: ["what you see now may not be the project's own versions; wait for it to finish before you commit"],
    });
  }
}
