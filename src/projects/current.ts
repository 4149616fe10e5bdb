import { explain } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { readChoices } from "../compilers/active.ts";
import { findProblem } from "../compilers/health.ts";
import { checkPresent, type Compiler, findInstalled, requireActive } from "../compilers/installed.ts";
import { inspectRocEntry, isNotOurs, isSteeredHere, rocEntryPath } from "../launcher/bin_folder.ts";
import { matches } from "../releases/identity.ts";
import { findRequest, notInstalled } from "./choose_compiler.ts";
import { warnIfCompilerRejects } from "./header_pins.ts";
import { warnIfShadowed } from "./what_roc_runs.ts";

export interface Current {
  compiler: Compiler;
  reason: string;
}

/** What plain `roc` runs in the current folder: the project's compiler in auto mode, and otherwise the active one. */
export function currentCompiler(context: Context): Current {
  const current = findCurrent(context);
  const { name, version } = current.compiler;
  const problem = findProblem(context, current.compiler);
  if (problem) context.log.warn(`${version} does not run: ${problem}`, { hints: [`rocup install ${name}`] });
  return current;
}

function findCurrent(context: Context): Current {
  const found = inspectRocEntry(context);
  const entry = isSteeredHere(context, found) ? "auto" : found;
  if (isNotOurs(entry)) {
    context.log.warn(`${rocEntryPath(context)} does not run this cache's compilers`, { hints: ["rocup doctor"] });
  }
  warnIfShadowed(context);
  const request = entry === "auto" ? findRequest(context, { folder: context.cwd }) : undefined;
  if (request) {
    const compiler = findInstalled(context, request.spec);
    if (!compiler) throw notInstalled(request);
    return { compiler, reason: request.reason };
  }
  const channel = readChoices(context).current?.channel;
  return {
    compiler: checkPresent(requireActive(context)),
    reason: `the active compiler${channel ? `, following ${channel}` : ""}`,
  };
}

/** Says so when `rocup run` would choose another compiler here than plain `roc` does. */
export function noteOtherRequest(context: Context, compiler: Compiler): void {
  try {
    const request = findRequest(context, { folder: context.cwd });
    if (request?.pin) warnIfCompilerRejects(context.log, request.pin);
    if (!request || matches(request.spec, compiler)) return;
    context.log.note(
      `note: ${request.spec.text} is ${request.reason}; \`rocup run\` uses it, and after \`rocup auto on\` so does roc`,
    );
  } catch (error) {
    const problem = explain(error);
    context.log.warn(problem.message, problem);
  }
}
