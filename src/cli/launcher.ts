import { isUnwritable, unless } from "../base/expected_errors.ts";
import { type Context, createContext } from "../cache/context.ts";
import { saveUsage } from "../cache/notes.ts";
import { exists } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { CHOOSE_WORD, ownExecutable } from "../host/this_program.ts";
import { scriptStamp } from "../launcher/auto_script.ts";
import { isCacheChosenByVariable, writeRocEntry } from "../launcher/bin_folder.ts";
import { shippedServer } from "../launcher/language_server.ts";
import { readOwnScript } from "../launcher/scripts.ts";
import { readLauncherMarker } from "../launcher/windows_launcher.ts";
import { restoreIfInterrupted } from "../projects/edits/check_interrupted.ts";
import { journalIds } from "../projects/edits/journal_folder.ts";
import { compilerRejects } from "../projects/header_pins.ts";
import { rememberAnswer } from "../projects/remember_answer.ts";
import { decideCompiler, launch, launchDepth, readyCompiler } from "../projects/run.ts";
import type { Output } from "./output.ts";
import { runCompiler, tidyIfDownloaded } from "./run_compiler.ts";

/** rocup was started as `roc`: by a launcher, or through a link that the user made. */
export async function actAsRoc(args: string[], out: Output): Promise<void> {
  if (args[0] === CHOOSE_WORD) return answerScript(createContext(), args.slice(1), out);
  const { log } = out;
  const usual = createContext({ log });
  const marker = readLauncherMarker(path.dirname(ownExecutable())) ?? readLauncherMarker(usual.folders.bin);
  const context = !marker || marker.cache === usual.layout.root
    ? usual
    : createContext({ log, env: { ...usual.env, ROCUP_CACHE_DIR: marker.cache } });
  await restoreIfInterrupted(context);
  return marker?.auto === false
    ? launch(context, await readyCompiler(context, { start: { folder: context.cwd } }), args)
    : runCompiler(context, args);
}

/** Auto mode's script asks what to run, and runs that itself. Its own cache counts, whatever HOME is. */
export async function answerScript(usual: Context, [file = "", role, ...words]: string[], out: Output): Promise<void> {
  const { log } = out;
  const script = readOwnScript(file);
  const ownCache = script && exists(script.cache) ? script.cache : undefined;
  const cache = isCacheChosenByVariable(usual) ? usual.layout.root : ownCache;
  const context = createContext({
    log,
    cwd: usual.cwd,
    env: { ...usual.env, ROCUP_CACHE_DIR: cache, ROCUP_BIN_DIR: path.dirname(file) },
  });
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
  // An update leaves the script of the rocup that it replaced, which would ask every time.
  if (script?.stamp !== scriptStamp(context) && cache === ownCache) {
    unless(isUnwritable, () => writeRocEntry(context, "auto"));
  }
  out.printBlock(`${depth} ${(role === "server" ? shippedServer(compiler) : undefined) ?? compiler.path}`);
}
