/** Standing in for `roc`: choosing the compiler, tidying the cache if that took a download, and handing over. */
import { isUnwritable, unless } from "../base/expected_errors.ts";
import type { Log } from "../base/log.ts";
import type { Context } from "../cache/context.ts";
import { saveUsage } from "../cache/notes.ts";
import { writeRocEntry } from "../launcher/bin_folder.ts";
import { shippedServer } from "../launcher/language_server.ts";
import { contextForLauncher, contextForScript } from "../launcher/launch_context.ts";
import { restoreIfInterrupted } from "../projects/edits/check_interrupted.ts";
import { journalIds } from "../projects/edits/journal_ids.ts";
import { compilerRejects } from "../projects/header_pins.ts";
import { rememberAnswer } from "../projects/remember_answer.ts";
import { decideCompiler, launch, launchDepth, readyCompiler } from "../projects/run.ts";

/** Becomes the project's compiler. A first argument of `+VERSION` overrides the project; the rest pass untouched. */
export async function runCompiler(context: Context, words: string[]): Promise<never> {
  const { compiler, args } = await decideCompiler(context, words);
  await tidyIfDownloaded(context);
  return launch(context, compiler, args);
}

/** rocup was started as `roc`: by a launcher, or through a link that the user made. */
export async function actAsRoc(args: string[], log: Log): Promise<never> {
  const { context, isPlain } = contextForLauncher(log);
  await restoreIfInterrupted(context);
  if (!isPlain) return runCompiler(context, args);
  return launch(context, await readyCompiler(context, { start: { folder: context.cwd } }), args);
}

/** Auto mode's script asks what to run, and runs that itself. The answer is `DEPTH PATH`. */
export async function answerScript(usual: Context, [file = "", role, ...words]: string[], log: Log): Promise<string> {
  const { context, isStale } = contextForScript(usual, file, log);
  for (const problem of context.settings.problems) log.warn(problem.message, problem);

  await restoreIfInterrupted(context);
  const decision = await decideCompiler(context, words);
  const { compiler } = decision;
  const depth = launchDepth(context, compiler);
  // A remembered answer would hide a warning from the next launch, or a trial that has since been killed.
  const pin = decision.request?.pin;
  if (!(pin && compilerRejects(pin)) && journalIds(context).length === 0) rememberAnswer(context, decision);
  await tidyIfDownloaded(context);
  saveUsage(context);
  // A stale script would not believe the remembered answers, and so would ask at every launch.
  if (isStale) unless(isUnwritable, () => writeRocEntry(context, "auto"));
  return `${depth} ${(role === "server" ? shippedServer(compiler) : undefined) ?? compiler.path}`;
}

/** Some people get every compiler through `roc`, and their cache has to stay small too. */
async function tidyIfDownloaded(context: Context): Promise<void> {
  if (!context.usage.grew) return;
  saveUsage(context);
  await (await import("../gc/auto_gc.ts")).runAutoGc(context);
}
