/** Standing in for `roc`: choosing the compiler, and preparing to hand over to it. */
import type { Context } from "../../core/cache/context.ts";
import { restoreIfInterrupted } from "../../core/edit/check_interrupted.ts";
import { journalIds } from "../../core/edit/journal_ids.ts";
import { writeRocEntry } from "../../core/launcher/bin_folder.ts";
import { shippedServer } from "../../core/launcher/language_server.ts";
import { contextForLauncher, contextForScript } from "../../core/launcher/launch_context.ts";
import { readyCompiler } from "../../core/provision/ready_compiler.ts";
import { compilerRejects } from "../../core/workspace/header_pins.ts";
import { isUnwritable, unless } from "../../system/base/expected_errors.ts";
import type { Log } from "../../system/base/log.ts";
import type { HandOver } from "../../system/host/launch.ts";
import { decideCompiler, launchDepth, prepareLaunch } from "./run.ts";

/** Prepares to become the project's compiler. A first argument of `+VERSION` overrides the project. */
export async function prepareRun(context: Context, words: string[]): Promise<HandOver> {
  const { compiler, args } = await decideCompiler(context, words);
  return prepareLaunch(context, compiler, args);
}

/** rocup was started as `roc`: by a launcher, or through a link that the user made. */
export async function actAsRoc(args: string[], log: Log): Promise<{ context: Context; handOver: HandOver }> {
  const { context, isPlain } = contextForLauncher(log);
  await restoreIfInterrupted(context);
  const handOver = isPlain
    ? prepareLaunch(context, await readyCompiler(context, undefined), args)
    : await prepareRun(context, args);
  return { context, handOver };
}

/** Auto mode's script asks what to run, and runs that itself. The answer is `DEPTH PATH`. */
export async function answerScript(
  usual: Context,
  [file = "", role, ...words]: string[],
  log: Log,
): Promise<{ context: Context; answer: string }> {
  const { context, isStale } = contextForScript(usual, file, log);
  for (const problem of context.settings.problems) log.warn(problem.message, problem);

  await restoreIfInterrupted(context);
  const decision = await decideCompiler(context, words);
  const { compiler } = decision;
  const depth = launchDepth(context, compiler);
  // A remembered answer would hide a warning from the next launch, or a trial that has since been killed.
  const pin = decision.request?.pin;
  if (!(pin && compilerRejects(pin)) && journalIds(context).length === 0) {
    const { rememberAnswer } = await import("./remember_answer.ts");
    rememberAnswer(context, decision);
  }
  // An outdated script rejects the cached answers, and so would start rocup at every launch.
  if (isStale) unless(isUnwritable, () => writeRocEntry(context, "auto"));
  const program = (role === "server" ? shippedServer(compiler) : undefined) ?? compiler.path;
  return { context, answer: `${depth} ${program}` };
}
