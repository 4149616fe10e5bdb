/** Standing in for `roc`: choosing the compiler, tidying the cache if that took a download, and handing over. */
import type { Context } from "../../core/cache/context.ts";
import { saveUsage } from "../../core/cache/notes.ts";
import { restoreIfInterrupted } from "../../core/edit/check_interrupted.ts";
import { journalIds } from "../../core/edit/journal_ids.ts";
import { writeRocEntry } from "../../core/launcher/bin_folder.ts";
import { shippedServer } from "../../core/launcher/language_server.ts";
import { contextForLauncher, contextForScript } from "../../core/launcher/launch_context.ts";
import { decideCompiler, launch, launchDepth, readyCompiler } from "../../core/provision/run.ts";
import { compilerRejects } from "../../core/workspace/header_pins.ts";
import { isUnwritable, unless } from "../../system/base/expected_errors.ts";
import type { Log } from "../../system/base/log.ts";
import { rememberAnswer } from "./remember_answer.ts";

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
