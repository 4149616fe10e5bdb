/** What typing `roc` in a folder really runs. Every message about `roc` goes by this. */
import type { Context } from "../../core/cache/context.ts";
import { readChoices } from "../../core/compilers/active.ts";
import { warnIfUnusable } from "../../core/compilers/health.ts";
import { checkPresent, type Compiler, requireActive } from "../../core/compilers/installed.ts";
import { inspectRocEntry, isNotOurs, isSteeredHere, rocEntryPath } from "../../core/launcher/bin_folder.ts";
import {
  type CompilerRequest,
  findRequest,
  notInstalled,
  resolveRequest,
} from "../../core/workspace/compiler_request.ts";
import { warnIfCompilerRejects } from "../../core/workspace/header_pins.ts";
import { explain, type RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { realPath } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { findProgram } from "../../system/host/search_path.ts";

export interface RocHere {
  /** A `roc` that the shell finds in place of rocup's. */
  other?: string;
  /** That one is rocup's too, but for another cache. */
  isOtherCache: boolean;
  /** The `roc` in the bin folder does not run this cache's compilers. */
  isEntryForeign: boolean;
  auto: boolean;
  /** In auto mode, what the project or the environment asks for. */
  request?: CompilerRequest;
  /** In auto mode, why `roc` cannot tell which compiler to run. */
  problem?: RocupError;
  /** What rocup's own `roc` runs, if that is installed. */
  compiler?: Compiler;
}

export function whatRocRuns(context: Context, folder: string = context.cwd): RocHere {
  const found = inspectRocEntry(context);
  const entry = isSteeredHere(context, found) ? "auto" : found;
  const here = {
    other: shadowingRoc(context) ?? (isNotOurs(entry) ? rocEntryPath(context) : undefined),
    isEntryForeign: isNotOurs(entry),
    auto: entry === "auto",
    isOtherCache: entry === "other cache" && shadowingRoc(context) === undefined,
  };
  try {
    const request = here.auto ? findRequest(context, { folder }) : undefined;
    return { ...here, request, compiler: resolveRequest(context, request) };
  } catch (error) {
    return { ...here, problem: explain(error) };
  }
}

/** `whatRocRuns` as the answer of `current` and `which`: it throws if there is no compiler, and warns of anything amiss. */
export async function currentCompiler(context: Context): Promise<{ compiler: Compiler; reason: string }> {
  const { isEntryForeign, request, problem, compiler: found } = whatRocRuns(context);
  if (isEntryForeign) {
    context.log.warn(`${rocEntryPath(context)} does not run this cache's compilers`, { hints: ["rocup doctor"] });
  }
  warnIfShadowed(context);
  if (problem) throw problem;
  if (request && !found) throw notInstalled(request);
  const compiler = checkPresent(found ?? requireActive(context));
  await warnIfUnusable(context, compiler, commandHint`rocup install ${compiler.name}`);
  const channel = readChoices(context).current?.channel;
  return { compiler, reason: request?.reason ?? `the active compiler${channel ? `, following ${channel}` : ""}` };
}

/** Says so when `rocup run` would choose another compiler here than plain `roc` does. */
export function noteOtherRequest(context: Context, compiler: Compiler): void {
  try {
    const request = findRequest(context, { folder: context.cwd });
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
    realPath(first) === realPath(rocEntryPath(context));
  return isOurs ? undefined : first;
}

export function warnIfShadowed(context: Context): void {
  const first = shadowingRoc(context);
  if (first) context.log.warn(`${first} comes first on PATH, so typing roc runs that`, { hints: ["rocup doctor"] });
}
