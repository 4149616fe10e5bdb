/** What the user has to type so that `roc` runs a project's compiler. */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { inspectRocEntry, rocEntryPath } from "../../core/launcher/bin_folder.ts";
import { commandHint, pathArgument } from "../../system/host/command_hint.ts";
import { findProgram, isOnPath } from "../../system/host/search_path.ts";
import { variable } from "../../system/host/variables.ts";
import { type RocHere, whatRocRuns } from "../run/what_roc_runs.ts";
import { pathCommand } from "./user_path.ts";

export interface Wanted {
  folder: string;
  compiler: Compiler;
  /** By the folder itself, so that auto mode would find it. */
  isPinned: boolean;
  /** How many other compilers the project's files pin. */
  others: number;
}

export interface StepsToRoc {
  here: RocHere;
  /** No `roc` at all is on this shell's PATH. */
  isOffPath: boolean;
  /** Shell commands, in order. None if `roc` runs the compiler already. */
  steps: string[];
}

export function stepsToRoc(context: Context, wanted: Wanted): StepsToRoc {
  const here = whatRocRuns(context, wanted.folder);
  const isOffPath = here.other === undefined && findProgram(context, "roc") === undefined &&
    !isOnPath(context, context.folders.bin);
  const isShadowed = here.other !== undefined && here.other !== rocEntryPath(context);
  const steps = [
    ...here.other === rocEntryPath(context) ? [commandHint`mv ${here.other} ${`${here.other}.old`}`] : [],
    ...switchCommand(context, here, wanted) ?? [],
    ...isOffPath || isShadowed ? [pathCommand(context) ?? "rocup doctor"] : [],
  ];
  return { here, isOffPath, steps };
}

function switchCommand(context: Context, here: RocHere, wanted: Wanted): string[] | undefined {
  const { compiler, folder, isPinned, others } = wanted;
  const isRight = here.compiler?.name === compiler.name && inspectRocEntry(context) === (here.auto ? "auto" : "plain");
  if (here.auto && here.request && !here.request.pin) return isRight ? undefined : ["unset ROCUP_VERSION"];
  const pin = commandHint`rocup pin ${folder === context.cwd ? [] : [compiler.version, pathArgument(context, folder)]}`;
  if (here.auto) return isRight ? undefined : [pin];
  const autoOn = [...variable(context.env, "ROCUP_VERSION") ? ["unset ROCUP_VERSION"] : [], "rocup auto on"];
  if (isRight) return others > 0 ? autoOn : undefined;
  if (isPinned) return autoOn;
  return others > 0 ? [pin, ...autoOn] : [commandHint`rocup use ${compiler.version}`];
}
