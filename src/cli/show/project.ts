/** The words that the project commands share. */
import type { Context } from "../../core/cache/context.ts";
import { activeName, type Compiler } from "../../core/compilers/installed.ts";
import type { Pin } from "../../core/headers/find_pin.ts";
import type { SyncedCompiler } from "../../core/provision/sync.ts";
import { isAutoMode } from "../../features/run/what_roc_runs.ts";
import { stepsToRoc, type Wanted } from "../../features/setup/steps_to_roc.ts";
import { commandHint, pathArgument } from "../../system/host/command_hint.ts";
import { isInside, listFiles, path, shortPath } from "../../system/host/paths.ts";
import { pathFolders } from "../../system/host/search_path.ts";
import type { Display } from "../command.ts";
import { styled } from "../style.ts";
import { whatRunsInstead } from "./compilers.ts";

/** Shortens the paths inside a sentence in the same way. */
export function withShortPaths({ cwd }: Context, text: string): string {
  return text.replaceAll(` ${cwd}${path.sep}`, " ");
}

const MOST_PINS = 5;

export function describePins(context: Context, pins: Pin[]): string[] {
  const lines = pins.slice(0, MOST_PINS).map(({ file, line, text }) =>
    `${shortPath(context, file)}:${line} pins ${text}`
  );
  return pins.length > MOST_PINS ? [...lines, `and ${pins.length - MOST_PINS} more`] : lines;
}

/** Says that `roc` runs the project's compiler, or gives the one command that makes it so. */
export function showWhatRocRuns({ context, out }: Display, wanted: Wanted): void {
  const { here, isOffPath, unpinned, steps } = stepsToRoc(context, wanted);
  const { compiler: { version }, workspace: { folder } } = wanted;
  const instead = whatRunsInstead(here, wanted.compiler);
  const isElsewhere = !isInside(context.cwd + path.sep, folder);
  const say = (words: string): string =>
    withShortPaths(context, isElsewhere ? words.replace(" here", ` in ${folder}`) : words);
  if (steps.length === 0) return out.print(say("roc here now runs "), styled("bold", version));
  const others = unpinned.length > 0
    ? `the active compiler runs ${listFiles(context, unpinned)}, for lack of a pin`
    : "some files pin other compilers";
  const state = instead ?? (isOffPath ? "roc is not on this shell's PATH" : `roc here runs ${version}, but ${others}`);
  const aim = instead || isOffPath || unpinned.length > 0 ? `To run ${version}` : "To give each its own";
  out.print(`${say(state)}. ${aim}: `, styled("cyan", steps.join(" && ")));
}

/**
 * Tells the user of a pinned project that plain `roc` runs the active compiler, and not the pinned one, when auto mode
 * is off.
 */
export function showIfPinIsIgnored({ context, out }: Display, compiler: Compiler): void {
  if (isAutoMode(context) || pathFolders(context).includes(compiler.folder)) return;
  const use = commandHint`rocup use ${activeName(context) === compiler.name ? [] : compiler.version}`;
  out.print(
    "Auto mode is off, so plain roc ignores the pin. ",
    `\`rocup auto on\` makes roc follow pins, whereas \`${use}\` changes the compiler everywhere`,
  );
}

/** Says how far a choice from evidence can be trusted, and what would settle it. */
export function tellCertainty(context: Context, { compiler, request }: SyncedCompiler, folder: string): void {
  const place = folder === context.cwd ? [] : [pathArgument(context, folder)];
  const { version } = compiler;
  const { certainty, mayFitAlpha1 } = request.detection ?? {};
  if (certainty === "named") {
    context.log.note(commandHint`${version} is named there, but not pinned. To pin it: rocup pin ${place}`);
  } else if (certainty === "guessed") {
    context.log.note(
      commandHint`${version} is a guess. To find a compiler that fits, and pin it: rocup pin --search ${place}`,
    );
  } else if (certainty === "unlikely") {
    const tryAlpha1 =
      commandHint`alpha1 may build code from late 2024; it has no checksum: rocup install alpha1 --no-verify && rocup pin alpha1 ${place}`;
    context.log.warn(`${version} is unlikely to build this project`, {
      details: ["its Roc files are from before 2025, and so older than any release that has a checksum"],
      hints: [
        mayFitAlpha1 ? tryAlpha1 : "no published compiler builds code of that time; it has to be ported",
      ],
    });
  }
}
