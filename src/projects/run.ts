import { failedTo, RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { rememberProject } from "../cache/known_projects.ts";
import { whileAdding } from "../cache/locks.ts";
import { saveUsage } from "../cache/notes.ts";
import { checkPresent, type Compiler, compilerKey, findInstalled, requireActive } from "../compilers/installed.ts";
import { repairActiveLink } from "../compilers/repair_links.ts";
import { nearestMain, type Start, startFrom } from "../headers/find_pin.ts";
import { replaceProcess } from "../host/launch.ts";
import { variable } from "../host/variables.ts";
import { type CompilerRequest, explainRequestError, findRequest, notInstalled } from "./choose_compiler.ts";

/** Roc programs do run `roc` in their turn, but not this deep. */
const DEEPEST_LAUNCH = 16;

/** Becomes the project's compiler. A first argument of `+VERSION` overrides the project; the rest pass untouched. */
export async function runProjectCompiler(context: Context, words: string[]): Promise<never> {
  const override = words[0]?.startsWith("+") ? words[0].slice(1) : undefined;
  const args = override === undefined ? words : words.slice(1);
  const start = startFrom(context.cwd, args);
  const request = findRequest(context, start, override);
  if (!request) await repairActiveLink(context);
  const compiler = request
    ? findInstalled(context, request.spec) ?? await installRequested(context, request, start)
    : requireActive(context);
  remember(context, { start, request }, compiler);
  return launch(context, compiler, args);
}

export async function launch(context: Context, compiler: Compiler, args: string[]): Promise<never> {
  const depth = Number(variable(context.env, "ROCUP_DEPTH")) || 0;
  if (depth >= DEEPEST_LAUNCH) {
    throw new RocupError(`cannot run ${compiler.name}: it keeps leading back to rocup`, {
      hints: [`link a real compiler in its place, or remove it: rocup remove ${compiler.name}`],
    });
  }
  context.usage.entries.add(compilerKey(compiler));
  saveUsage(context);
  try {
    return await replaceProcess([checkPresent(compiler).path, ...args], { ROCUP_DEPTH: String(depth + 1) });
  } catch (error) {
    throw failedTo(`run ${compiler.name}`, error);
  }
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
