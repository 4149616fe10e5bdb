import { failedTo, RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { rememberProject } from "../cache/known_projects.ts";
import { whileAdding } from "../cache/locks.ts";
import { saveUsage } from "../cache/notes.ts";
import { findProblem } from "../compilers/health.ts";
import {
  activeCompiler,
  activeName,
  checkPresent,
  type Compiler,
  compilerKey,
  findInstalled,
  requireActive,
} from "../compilers/installed.ts";
import { findOrRelink, repairActiveLink } from "../compilers/repair_links.ts";
import { placesToFormat } from "../headers/compiler_arguments.ts";
import { nearestMain, type Start, startFrom } from "../headers/find_pin.ts";
import { exists } from "../host/files/read.ts";
import { replaceProcess } from "../host/launch.ts";
import { variable } from "../host/variables.ts";
import { tryParseVersion } from "../releases/version.ts";
import { type CompilerRequest, explainRequestError, findRequest, notInstalled } from "./choose_compiler.ts";
import { warnIfCompilerRejects } from "./header_pins.ts";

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
  const compiler = request ? await readyRequested(context, request, start) : await readyActive(context);
  remember(context, { start, request }, compiler);
  context.usage.entries.add(compilerKey(compiler));
  return { compiler, start, request, args };
}

export async function readyActive(context: Context): Promise<Compiler> {
  await repairActiveLink(context);
  const active = activeCompiler(context) ?? await replaceUnreadableActive(context);
  return repairIfDamaged(context, active);
}

/** The link still names a compiler that has lost its receipt or its whole tree. */
async function replaceUnreadableActive(context: Context): Promise<Compiler> {
  const spec = tryParseVersion(activeName(context) ?? "");
  if (!spec || spec.kind === "linked" || !context.settings.values["auto-install"]) return requireActive(context);
  const { obtainCompiler } = await import("../compilers/install.ts");
  return (await whileAdding(context, () => obtainCompiler(context, spec))).compiler;
}

async function readyRequested(context: Context, request: CompilerRequest, start: Start): Promise<Compiler> {
  const found = findInstalled(context, request.spec) ?? await relink(context, request);
  return found ? repairIfDamaged(context, found) : installRequested(context, request, start);
}

/** A compiler whose link an archiver has dropped or flattened needs no download. */
function relink(context: Context, { spec }: CompilerRequest): Promise<Compiler | undefined> {
  if (!exists(context.layout.compilerTrees)) return Promise.resolve(undefined);
  return whileAdding(context, () => findOrRelink(context, spec)).catch(() => undefined);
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
    hints: [`link a real compiler in its place, or remove it: rocup remove ${compiler.name}`],
  });
}

async function repairIfDamaged(context: Context, compiler: Compiler): Promise<Compiler> {
  const problem = findProblem(context, checkPresent(compiler));
  if (problem === undefined) return compiler;
  if (compiler.kind !== "linked" && !context.settings.values["auto-install"]) {
    throw new RocupError(`cannot run ${compiler.version}: ${problem}, and auto-install is off`, {
      hints: [`rocup install ${compiler.version}`],
    });
  }
  const { ensureRuns } = await import("../compilers/repair.ts");
  return (await whileAdding(context, () => ensureRuns(context, compiler))).compiler;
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

async function installRequested(context: Context, request: CompilerRequest, start: Start): Promise<Compiler> {
  const { offline, mirror, "auto-install": autoInstall } = context.settings.values;
  if (request.spec.kind === "linked") throw notInstalled(request);
  if (!autoInstall) throw notInstalled(request, ", and auto-install is off");
  if (offline && mirror === null) throw notInstalled(request, ", and rocup is offline");
  const { obtainCompiler } = await import("../compilers/install.ts");
  const { activateIfDue } = await import("../compilers/active.ts");
  try {
    return await whileAdding(context, async () => {
      const { compiler } = await obtainCompiler(context, request.spec);
      await activateIfDue(context, compiler);
      // Known before the lock is let go, or a waiting gc could take the compiler away again.
      remember(context, { start, request }, compiler);
      return compiler;
    });
  } catch (error) {
    const problem = explainRequestError(request, error);
    problem.hints.push(`once that is fixed: rocup install ${request.spec.text}`);
    throw problem;
  }
}
