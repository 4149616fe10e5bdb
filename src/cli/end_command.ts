import type { Context } from "../core/cache/context.ts";
import { saveUsage } from "../core/cache/notes.ts";

/**
 * The last step of every command and every launch of `roc`: it records what was used, and then runs automatic gc if
 * that is due. gc follows any success that added to the cache. With `alwaysCollects` it follows any success at all.
 */
export async function endCommand(context: Context, { succeeded = true, alwaysCollects = false } = {}): Promise<void> {
  saveUsage(context);
  if (!succeeded || !(alwaysCollects || context.usage.grew)) return;
  await (await import("../features/gc/auto_gc.ts")).runAutoGc(context);
}
