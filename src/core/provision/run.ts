import { failedTo, RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { replaceProcess } from "../../system/host/launch.ts";
import { variable } from "../../system/host/variables.ts";
import type { Context } from "../cache/context.ts";
import { rememberProject } from "../cache/known_projects.ts";
import { saveUsage } from "../cache/notes.ts";
import { findProblems } from "../compilers/health.ts";
import { asStored, checkPresent, type Compiler, compilerKey, requireActive } from "../compilers/installed.ts";
import { placesToFormat } from "../headers/compiler_arguments.ts";
import { nearestMain, type Start, startFrom } from "../headers/find_pin.ts";
import { type CompilerRequest, findRequest, resolveRequest } from "../workspace/choose_compiler.ts";
import { warnIfCompilerRejects } from "../workspace/header_pins.ts";

/** Roc programs do run `roc` in their turn, but not this deep. */
const DEEPEST_LAUNCH = 16;

/** The compiler for a command line, ready to run, and what decided it. */
export interface Decision {
  compiler: Compiler;
  start: Start;
  request?: CompilerRequest;
  /** The arguments that are the compiler's. */
  args: string[];
}

/** Installs the compiler if it is missing, and repairs it if it is damaged. */
export async function decideCompiler(context: Context, words: string[]): Promise<Decision> {
  const override = words[0]?.startsWith("+") ? words[0].slice(1) : undefined;
  const args = override === undefined ? words : words.slice(1);
  const start = startFrom(context.cwd, args);
  const usual = findRequest(context, start, override);
  const places = !usual || usual.pin ? placesToFormat(context.cwd, args) : [];
  const request = places.length === 0 ? usual : (await import("./format_pins.ts"))
    .requestForFormatting(context, { places, start, usual, rewrites: !args.includes("--check") });
  if (request?.pin) warnIfCompilerRejects(context.log, request.pin);
  const compiler = await readyCompiler(context, { start, request });
  remember(context, { start, request }, compiler);
  context.usage.entries.add(compilerKey(compiler));
  return { compiler, start, request, args };
}

/** The compiler for a request, or the active one. A usable one takes no lock, and loads none of the code that repairs. */
export async function readyCompiler(context: Context, wanted: Pick<Decision, "start" | "request">): Promise<Compiler> {
  const found = resolveRequest(context, wanted.request);
  if (found && (await findProblems(context, asStored(checkPresent(found)), "launch")).length === 0) return found;
  const { repairForLaunch, installForLaunch } = await import("./obtain_for_launch.ts");
  const repaired = await repairForLaunch(context, wanted.request);
  if (repaired) return checkPresent(repaired);
  if (!wanted.request) return requireActive(context);
  return await installForLaunch(context, wanted.request, (compiler) => remember(context, wanted, compiler));
}

export async function launch(context: Context, compiler: Compiler, args: string[]): Promise<never> {
  const depth = launchDepth(context, compiler);
  context.usage.entries.add(compilerKey(compiler));
  saveUsage(context);
  try {
    return await replaceProcess([compiler.path, ...args], depth ? { ROCUP_DEPTH: String(depth) } : {});
  } catch (error) {
    throw failedTo(`run ${compiler.name}`, error);
  }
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

function remember(
  context: Context,
  { start, request }: { start: Start; request?: CompilerRequest },
  compiler: Compiler,
): void {
  for (const file of [start.file, nearestMain(start.folder), request?.pin?.file]) {
    rememberProject(context, file, request?.pin ? [compilerKey(compiler)] : []);
  }
}
