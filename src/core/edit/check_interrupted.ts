import type { Context } from "../cache/context.ts";
import { journalIds } from "./journal_ids.ts";

/** Every command starts with this, so the usual answer takes one look at the disk and loads nothing more. */
export async function restoreIfInterrupted(context: Context): Promise<void> {
  if (journalIds(context).length > 0) await (await import("./restore.ts")).restoreInterruptedEdits(context);
}
