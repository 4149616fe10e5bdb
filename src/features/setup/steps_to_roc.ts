/** What the user has to type so that `roc` runs a project's compiler. */
import type { Context } from "../../core/cache/context.ts";
import { activeName, type Compiler } from "../../core/compilers/installed.ts";
import { inspectRocEntry, rocEntryPath } from "../../core/launcher/bin_folder.ts";
import { pinnedProjectCompiler } from "../../core/workspace/compilers.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { commandHint, pathArgument } from "../../system/host/command_hint.ts";
import { findProgram, isOnPath } from "../../system/host/search_path.ts";
import { variable } from "../../system/host/variables.ts";
import { type RocHere, whatRocRuns } from "../run/what_roc_runs.ts";
import { pathCommand } from "./user_path.ts";

export interface Wanted {
  workspace: Workspace;
  compiler: Compiler;
  /** How many other compilers the project's files pin. */
  others: number;
}

export interface StepsToRoc {
  here: RocHere;
  /** No `roc` at all is on this shell's PATH. */
  isOffPath: boolean;
  /** In auto mode, the roots that a shared pin does not reach, and that would get a different, active compiler. */
  unpinned: string[];
  /** Shell commands, in order. None if `roc` runs the compiler already. */
  steps: string[];
}

export function stepsToRoc(context: Context, wanted: Wanted): StepsToRoc {
  const here = whatRocRuns(context, wanted.workspace);
  const isOffPath = here.other === undefined && findProgram(context, "roc") === undefined &&
    !isOnPath(context, context.folders.bin);
  const isShadowed = here.other !== undefined && here.other !== rocEntryPath(context);
  const isActive = activeName(context) === wanted.compiler.name;
  const unpinned = here.request?.source === "shared pin" && !isActive ? unpinnedRoots(wanted.workspace) : [];
  const use = commandHint`rocup use ${wanted.compiler.version}`;
  const steps = [
    ...here.other === rocEntryPath(context) ? [commandHint`mv ${here.other} ${`${here.other}.old`}`] : [],
    ...unpinned.length > 0 ? [use] : switchCommand(context, here, wanted) ?? [],
    ...isOffPath || isShadowed ? [pathCommand(context) ?? "rocup doctor"] : [],
  ];
  return { here, isOffPath, unpinned, steps };
}

function switchCommand(context: Context, here: RocHere, wanted: Wanted): string[] | undefined {
  const { compiler, workspace, others } = wanted;
  const { folder } = workspace;
  if (here.isHandedOver) {
    const isRight = here.compiler?.name === compiler.name;
    return isRight ? undefined : [commandHint`rocup exec ${`+${compiler.version}`} -- COMMAND`];
  }
  const isRight = here.compiler?.name === compiler.name && inspectRocEntry(context) === (here.auto ? "auto" : "plain");
  if (here.auto && here.request?.source === "override") return isRight ? undefined : ["unset ROCUP_VERSION"];
  const pin = commandHint`rocup pin ${folder === context.cwd ? [] : [compiler.version, pathArgument(context, folder)]}`;
  if (here.auto) return isRight ? undefined : [pin];
  const autoOn = [...variable(context.env, "ROCUP_VERSION") ? ["unset ROCUP_VERSION"] : [], "rocup auto on"];
  if (isRight) return others > 0 ? autoOn : undefined;
  if (isFullyPinned(context, workspace)) return autoOn;
  return others > 0 ? [pin, ...autoOn] : [commandHint`rocup use ${compiler.version}`];
}

/** Whether auto mode alone would give the project's compiler to `roc` in its folder, and to each of its roots. */
function isFullyPinned(context: Context, workspace: Workspace): boolean {
  const source = unless(isUnusable, () => pinnedProjectCompiler(context, workspace))?.source;
  return source === "pin" || (source === "shared pin" && unpinnedRoots(workspace).length === 0);
}

function unpinnedRoots({ roots, reader }: Workspace): string[] {
  return roots.map(({ file }) => file).filter((file) =>
    unless(isUnusable, () => reader.pinForFile(file) ?? null) === null
  );
}
