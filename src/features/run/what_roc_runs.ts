/** What typing `roc` in a folder really runs. Every message about `roc` goes by this. */
import type { Context } from "../../core/cache/context.ts";
import { readChoices } from "../../core/compilers/active.ts";
import { warnIfUnusable } from "../../core/compilers/health.ts";
import { checkPresent, type Compiler, listInstalled, requireActive } from "../../core/compilers/installed.ts";
import {
  describeDeadLink,
  inspectRocEntry,
  isNotOurs,
  isSteeredHere,
  rocEntryPath,
} from "../../core/launcher/bin_folder.ts";
import {
  type CompilerRequest,
  notInstalled,
  resolveRequest,
  variableRequest,
} from "../../core/workspace/compiler_request.ts";
import { requestForFolder } from "../../core/workspace/compilers.ts";
import { warnIfCompilerRejects } from "../../core/workspace/header_pins.ts";
import { hasSubject, requestAt } from "../../core/workspace/launch_request.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { explain, type RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { realPath } from "../../system/host/files/read.ts";
import { isInside, path } from "../../system/host/paths.ts";
import { findProgram } from "../../system/host/search_path.ts";

export interface RocHere {
  /** A `roc` that the shell finds in place of rocup's. */
  other?: string;
  /** A sentence for the user, set if the other `roc` is a symlink whose target does not exist. */
  deadLink?: string;
  /** The other `roc` also belongs to rocup, but uses a different cache. */
  isOtherCache: boolean;
  /** The `roc` in the bin folder does not run this cache's compilers. */
  isEntryForeign: boolean;
  auto: boolean;
  /** This is inside `rocup exec` or a trial, which has put one of this cache's compilers first on PATH. */
  isHandedOver: boolean;
  /** In auto mode, what the project or the environment asks for. */
  request?: CompilerRequest;
  /** In auto mode, why `roc` cannot tell which compiler to run. */
  problem?: RocupError;
  /** What rocup's own `roc` runs, if that is installed. */
  compiler?: Compiler;
}

export const HANDED_OVER = "which rocup put on PATH for this command";

/** @param workspace The project to answer for, if the command has loaded one. The default is the current folder. */
export function whatRocRuns(context: Context, workspace?: Workspace): RocHere {
  const entry = effectiveEntry(context);
  const handedOver = compilerFirstOnPath(context);
  if (handedOver) {
    return { isOtherCache: false, isEntryForeign: false, auto: false, isHandedOver: true, compiler: handedOver };
  }
  const here = {
    isHandedOver: false,
    other: shadowingRoc(context) ?? (isNotOurs(entry) ? rocEntryPath(context) : undefined),
    deadLink: isNotOurs(entry) && shadowingRoc(context) === undefined ? describeDeadLink(context) : undefined,
    isEntryForeign: isNotOurs(entry),
    auto: entry === "auto",
    isOtherCache: entry === "other cache" && shadowingRoc(context) === undefined,
  };
  try {
    const request = here.auto ? requestInFolder(context, workspace) : undefined;
    return { ...here, request, compiler: resolveRequest(context, request) };
  } catch (error) {
    return { ...here, problem: explain(error) };
  }
}

export function isAutoMode(context: Context): boolean {
  return effectiveEntry(context) === "auto";
}

function effectiveEntry(context: Context): ReturnType<typeof inspectRocEntry> {
  const found = inspectRocEntry(context);
  return isSteeredHere(context, found) ? "auto" : found;
}

/** What ROCUP_VERSION or the project asks for when `roc` is given no file. */
function requestInFolder(context: Context, loaded?: Workspace): CompilerRequest | undefined {
  const [folder, override] = [loaded?.folder ?? context.cwd, variableRequest(context)];
  return hasSubject({ folder })
    ? requestAt({ folder }, override)
    : requestForFolder(context, folder, { override, loaded });
}

function compilerFirstOnPath(context: Context): Compiler | undefined {
  const folder = path.dirname(findProgram(context, "roc") ?? ".");
  if (!isInside(folder, context.layout.compilerTrees)) return undefined;
  return listInstalled(context).find((compiler) => compiler.folder === folder);
}

/**
 * `whatRocRuns` as the answer of `current` and `which`: it throws if there is no compiler, and warns of anything amiss.
 */
export async function currentCompiler(
  context: Context,
): Promise<{ compiler: Compiler; reason: string; auto: boolean }> {
  const { isEntryForeign, isHandedOver, auto, request, problem, compiler: found } = whatRocRuns(context);
  if (isEntryForeign) {
    const message = describeDeadLink(context) ?? `${rocEntryPath(context)} does not run this cache's compilers`;
    context.log.warn(message, { hints: ["rocup doctor"] });
  }
  warnIfShadowed(context);
  if (problem) throw problem;
  if (request?.pin) warnIfCompilerRejects(context.log, request.pin);
  if (request && !found) throw notInstalled(request);
  const compiler = checkPresent(found ?? requireActive(context));
  await warnIfUnusable(context, compiler, commandHint`rocup install ${compiler.name}`);
  const channel = readChoices(context).current?.channel;
  const active = `the active compiler${channel ? `, following ${channel}` : ""}`;
  return { compiler, auto, reason: isHandedOver ? `the compiler ${HANDED_OVER}` : request?.reason ?? active };
}

/** Says so when `rocup run` would choose another compiler here than plain `roc` does. */
export function noteOtherRequest(context: Context, compiler: Compiler): void {
  try {
    const request = requestInFolder(context);
    if (request?.pin) warnIfCompilerRejects(context.log, request.pin);
    if (!request || resolveRequest(context, request)?.name === compiler.name) return;
    context.log.note(
      `note: ${request.spec.text} is ${request.reason}; \`rocup run\` uses it, and after \`rocup auto on\` so does roc`,
    );
  } catch (error) {
    const problem = explain(error);
    context.log.warn(problem.message, problem);
  }
}

/** The first `roc` on PATH, unless that leads where rocup's does. */
export function shadowingRoc(context: Context): string | undefined {
  const first = findProgram(context, "roc");
  if (first === undefined || path.dirname(first) === context.folders.bin) return undefined;
  const isOurs = realPath(path.dirname(first)) === realPath(context.folders.bin) ||
    realPath(first) === realPath(rocEntryPath(context)) ||
    // `exec` and trials put a compiler's own folder on PATH, or a launcher in the cache's state folder.
    [context.layout.compilerTrees, context.layout.state].some((folder) => isInside(first, folder));
  return isOurs ? undefined : first;
}

export function warnIfShadowed(context: Context): void {
  const first = shadowingRoc(context);
  if (first) context.log.warn(`${first} comes first on PATH, so typing roc runs that`, { hints: ["rocup doctor"] });
}
