/** The words that the project commands share. */
import { shellQuote } from "../../base/shell_quote.ts";
import { count } from "../../base/units.ts";
import type { Context } from "../../cache/context.ts";
import type { Compiler } from "../../compilers/installed.ts";
import type { Pin } from "../../headers/find_pin.ts";
import { isInside, path } from "../../host/paths.ts";
import { findProgram, isOnPath } from "../../host/search_path.ts";
import { variable } from "../../host/variables.ts";
import { inspectRocEntry, rocEntryPath } from "../../launcher/bin_folder.ts";
import { type RocHere, whatRocRuns } from "../../projects/what_roc_runs.ts";
import { pathCommand } from "../../setup/user_path.ts";
import type { Display } from "../command.ts";
import { styled } from "../style.ts";
import { whatRunsInstead } from "./compilers.ts";

/** A path as the user would type it here. */
export function shortPath({ cwd }: Context, file: string): string {
  return isInside(file, cwd) ? path.relative(cwd, file) : file;
}

/** Shortens the paths inside a sentence in the same way. */
export function withShortPaths({ cwd }: Context, text: string): string {
  return text.replaceAll(` ${cwd}${path.sep}`, " ");
}

/** A few by name, and more by their number. */
export function listFiles(context: Context, files: string[]): string {
  const names = files.map((file) => shortPath(context, file));
  return names.length <= 2 ? names.join(" and ") : `${names[0]} and ${count(names.length - 1, "other file")}`;
}

const MOST_PINS = 5;

export function describePins(context: Context, pins: Pin[]): string[] {
  const lines = pins.slice(0, MOST_PINS).map(({ file, line, text }) =>
    `${shortPath(context, file)}:${line} pins ${text}`
  );
  return pins.length > MOST_PINS ? [...lines, `and ${pins.length - MOST_PINS} more`] : lines;
}

/** The flag and the folder that make `pin` or `unpin` reach a project's pins, those that it inherits too. */
export function recursiveWords(context: Context, folder: string, pins: Pin[]): string {
  const top = pins.reduce((widest, { file }) => isInside(file, widest) ? widest : path.dirname(file), folder);
  return top === context.cwd ? "--recursive" : `--recursive ${shellQuote(shortPath(context, top))}`;
}

export interface Wanted {
  folder: string;
  compiler: Compiler;
  /** By the folder itself, so that auto mode would find it. */
  isPinned: boolean;
  /** How many other compilers the project's files pin. */
  others: number;
}

/** Says that `roc` runs the project's compiler, or gives the one command that makes it so. */
export function showWhatRocRuns({ context, out }: Display, wanted: Wanted): void {
  const here = whatRocRuns(context, wanted.folder);
  const { version } = wanted.compiler;
  const instead = whatRunsInstead(here, wanted.compiler);
  const isElsewhere = !isInside(context.cwd + path.sep, wanted.folder);
  const say = (words: string): string =>
    withShortPaths(context, isElsewhere ? words.replace(" here", ` in ${wanted.folder}`) : words);
  const isOffPath = here.other === undefined && findProgram(context, "roc") === undefined &&
    !isOnPath(context, context.folders.bin);
  const isShadowed = here.other !== undefined && here.other !== rocEntryPath(context);
  const steps = [
    ...here.other === rocEntryPath(context) ? [`mv ${shellQuote(here.other)} ${shellQuote(`${here.other}.old`)}`] : [],
    ...switchCommand(context, here, wanted) ?? [],
    ...isOffPath || isShadowed ? [pathCommand(context) ?? "rocup doctor"] : [],
  ];
  if (steps.length === 0) return out.print(say("roc here now runs "), styled("bold", version));
  const state = instead ??
    (isOffPath ? "roc is not on this shell's PATH" : `roc here runs ${version}, but some files pin other compilers`);
  const aim = instead || isOffPath ? `To run ${version}` : "To give each its own";
  out.print(`${say(state)}. ${aim}: `, styled("cyan", steps.join(" && ")));
}

function switchCommand(context: Context, here: RocHere, wanted: Wanted): string[] | undefined {
  const { compiler, folder, isPinned, others } = wanted;
  const isRight = here.compiler?.name === compiler.name && inspectRocEntry(context) === (here.auto ? "auto" : "plain");
  if (here.auto && here.request && !here.request.pin) return isRight ? undefined : ["unset ROCUP_VERSION"];
  const pin = `rocup pin${
    folder === context.cwd ? "" : ` ${compiler.version} ${shellQuote(shortPath(context, folder))}`
  }`;
  if (here.auto) return isRight ? undefined : [pin];
  const autoOn = [...variable(context.env, "ROCUP_VERSION") ? ["unset ROCUP_VERSION"] : [], "rocup auto on"];
  if (isRight) return others > 0 ? autoOn : undefined;
  if (isPinned) return autoOn;
  return others > 0 ? [pin, ...autoOn] : [`rocup use ${compiler.version}`];
}
