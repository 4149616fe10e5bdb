/** What typing `roc` in a folder really runs. Every message about `roc` goes by this. */
import { explain, type RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { activeCompiler, type Compiler, findInstalled } from "../compilers/installed.ts";
import { realPath } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { findProgram } from "../host/search_path.ts";
import { inspectRocEntry, isNotOurs, isSteeredHere, rocEntryPath } from "../launcher/bin_folder.ts";
import { type CompilerRequest, findRequest } from "./choose_compiler.ts";

export interface RocHere {
  /** A `roc` that the shell finds in place of rocup's. */
  other?: string;
  /** That one is rocup's too, but for another cache. */
  isOtherCache: boolean;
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
    auto: entry === "auto",
    isOtherCache: entry === "other cache" && shadowingRoc(context) === undefined,
  };
  try {
    const request = here.auto ? findRequest(context, { folder }) : undefined;
    return { ...here, request, compiler: request ? findInstalled(context, request.spec) : activeCompiler(context) };
  } catch (error) {
    return { ...here, problem: explain(error) };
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
