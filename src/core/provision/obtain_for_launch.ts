/** What a launch does when its compiler is damaged or missing. The `auto-install` setting decides if it may download. */
import { commandHint } from "../../system/host/command_hint.ts";
import { exists } from "../../system/host/files/read.ts";
import type { Context } from "../cache/context.ts";
import { rememberProject } from "../cache/known_projects.ts";
import { whileAdding } from "../cache/locks.ts";
import { activateIfDue } from "../compilers/active.ts";
import { type Compiler, compilerKey, readStoredActive } from "../compilers/installed.ts";
import { refreshLinks } from "../compilers/links.ts";
import { findInStore, obtainCompiler } from "../compilers/obtain.ts";
import { repairCompiler } from "../compilers/repair.ts";
import { type CompilerRequest, explainRequestError, notInstalled } from "../workspace/compiler_request.ts";

/** Undefined if the store has nothing for the request, or with no request, if no compiler is active. */
export async function repairForLaunch(context: Context, request?: CompilerRequest): Promise<Compiler | undefined> {
  if (!exists(context.layout.compilers)) return undefined;
  if (!request) await refreshLinks(context);
  const whyNoDownload = context.settings.values["auto-install"] ? undefined : "auto-install is off";
  return await whileAdding(context, async () => {
    const stored = request ? await findInStore(context, request.spec) : readStoredActive(context);
    return stored && (await repairCompiler(context, stored, { spec: request?.spec, whyNoDownload })).compiler;
  });
}

export async function installForLaunch(
  context: Context,
  request: CompilerRequest,
): Promise<Compiler> {
  const { offline, mirror, "auto-install": autoInstall } = context.settings.values;
  if (request.spec.kind === "linked") throw notInstalled(request);
  if (!autoInstall) throw notInstalled(request, ", and auto-install is off");
  if (offline && mirror === null) throw notInstalled(request, ", and rocup is offline");
  try {
    return await whileAdding(context, async () => {
      const { compiler } = await obtainCompiler(context, request.spec);
      await activateIfDue(context, compiler);
      // The pin is recorded before the lock is released, since a waiting gc could otherwise delete the compiler again.
      rememberProject(context, request.pin?.file, [compilerKey(compiler)]);
      return compiler;
    });
  } catch (error) {
    const problem = explainRequestError(request, error);
    problem.hints.push(commandHint`once that is fixed: rocup install ${request.spec.text}`);
    throw problem;
  }
}
