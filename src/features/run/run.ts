import type { Context } from "../../core/cache/context.ts";
import { rememberProject } from "../../core/cache/known_projects.ts";
import { type Compiler, compilerKey } from "../../core/compilers/installed.ts";
import { placesToFormat } from "../../core/headers/compiler_arguments.ts";
import { nearestMain, type Start, startFrom } from "../../core/headers/find_pin.ts";
import { readyCompiler } from "../../core/provision/ready_compiler.ts";
import { type CompilerRequest, overrideRequest, variableRequest } from "../../core/workspace/compiler_request.ts";
import { warnIfCompilerRejects } from "../../core/workspace/header_pins.ts";
import { hasSubject, requestAt, yieldsToSharedPin } from "../../core/workspace/launch_request.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { type HandOver, replaceProcess } from "../../system/host/launch.ts";
import { pathFolders } from "../../system/host/search_path.ts";
import { variable } from "../../system/host/variables.ts";

/** A Roc program may start `roc` itself, but nesting deeper than this means that `roc` is calling itself in a loop. */
const DEEPEST_LAUNCH = 16;

/** The compiler for a command line, ready to run, and what decided it. */
export interface Decision {
  compiler: Compiler;
  start: Start;
  request?: CompilerRequest;
  /** What the per-file rule gave, before any search for a shared pin. */
  nearest?: CompilerRequest;
  /** The project was scanned for a shared pin, so any file in it could change the decision. */
  hasScanned: boolean;
  /** The arguments that are the compiler's. */
  args: string[];
}

/**
 * Installs the compiler if it is missing, and repairs it if it is damaged. With `forAnyFile` the compiler is for a
 * command such as `make`, which need not give it the current folder's `main.roc`.
 */
export async function decideCompiler(
  context: Context,
  words: string[],
  { forAnyFile = false } = {},
): Promise<Decision> {
  const named = words[0]?.startsWith("+") ? words[0].slice(1) : undefined;
  const args = named === undefined ? words : words.slice(1);
  const override = named === undefined ? variableRequest(context) : overrideRequest(named, `asked for by +${named}`);
  const start = startFrom(context.cwd, args);
  const usual = requestAt(start, override);
  const places = override ? [] : placesToFormat(context.cwd, args);
  const nearest = places.length === 0 ? usual : (await import("./format_pins.ts"))
    .requestForFormatting(context, { places, start, usual, rewrites: !args.includes("--check") });
  const hasScanned = nearest === usual && (forAnyFile || !hasSubject(start)) &&
    yieldsToSharedPin(start.folder, nearest);
  const request = hasScanned
    ? (await import("../../core/workspace/compilers.ts")).requestForFolder(context, start.folder)
    : nearest;
  if (request?.pin) warnIfCompilerRejects(context.log, request.pin);
  const compiler = await readyCompiler(context, request);
  if (override) await recordAskedByName(context, override, compiler);
  remember(context, { start, request }, compiler);
  context.usage.entries.add(compilerKey(compiler));
  return { compiler, start, request, nearest, hasScanned, args };
}

/** Returns the step that replaces this process with the compiler. */
export function prepareLaunch(context: Context, compiler: Compiler, args: string[]): HandOver {
  const depth = launchDepth(context, compiler);
  context.usage.entries.add(compilerKey(compiler));
  return () =>
    replaceProcess([compiler.path, ...args], depth ? { ROCUP_DEPTH: String(depth) } : {})
      .catch((error) => Promise.reject(failedTo(`run ${compiler.name}`, error)));
}

/** The ROCUP_DEPTH to give a compiler, or 0 for none: only a local build can be a script that leads back to rocup. */
export function launchDepth(context: Context, compiler: Compiler): number {
  if (compiler.kind !== "linked") return 0;
  const depth = Number(variable(context.env, "ROCUP_DEPTH")) || 0;
  if (depth < DEEPEST_LAUNCH) return depth + 1;
  throw new RocupError(`cannot run ${compiler.name}: it keeps leading back to rocup`, {
    hints: [commandHint`link a real compiler in its place, or remove it: rocup remove ${compiler.name}`],
  });
}

/** Keeps gc from treating a compiler as disposable once `+VERSION` or ROCUP_VERSION has named it. */
async function recordAskedByName(context: Context, { spec }: CompilerRequest, compiler: Compiler): Promise<void> {
  if (spec.kind === "channel" || (compiler.installReason ?? "name") === "name") return;
  // A trial also sets ROCUP_VERSION, but that is not the user's choice. It is recognised by the compiler's folder being
  // on PATH.
  if (pathFolders(context).includes(compiler.folder)) return;
  await (await import("../../core/compilers/install_reason.ts")).recordInstallReason(context, compiler, "name");
}

function remember(
  context: Context,
  { start, request }: { start: Start; request?: CompilerRequest },
  compiler: Compiler,
): void {
  for (const file of [start.file, nearestMain(start.folder), request?.pin?.file]) {
    rememberProject(context, file, request?.pin ? [compilerKey(compiler)] : []);
  }
}
