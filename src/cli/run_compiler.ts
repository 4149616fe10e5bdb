import type { Context } from "../cache/context.ts";
import { saveUsage } from "../cache/notes.ts";
import { decideCompiler, launch } from "../projects/run.ts";

/** Becomes the project's compiler. A first argument of `+VERSION` overrides the project; the rest pass untouched. */
export async function runCompiler(context: Context, words: string[]): Promise<never> {
  const { compiler, args } = await decideCompiler(context, words);
  await tidyIfDownloaded(context);
  return launch(context, compiler, args);
}

/** Some people get every compiler through `roc`, and their cache has to stay small too. */
export async function tidyIfDownloaded(context: Context): Promise<void> {
  if (!context.usage.grew) return;
  saveUsage(context);
  await (await import("../gc/auto_gc.ts")).runAutoGc(context);
}
