import type { Context } from "../cache/context.ts";
import { findProblems } from "../compilers/health.ts";
import { asStored, checkPresent, type Compiler, requireActive } from "../compilers/installed.ts";
import { type CompilerRequest, resolveRequest } from "../workspace/compiler_request.ts";

/**
 * The compiler for a request, or the active one, repaired or installed if need be. A usable compiler takes no lock,
 * and loads none of the code that repairs.
 */
export async function readyCompiler(
  context: Context,
  request: CompilerRequest | undefined,
): Promise<Compiler> {
  const found = resolveRequest(context, request);
  if (found && (await findProblems(context, asStored(checkPresent(found)), "launch")).length === 0) return found;
  const { repairForLaunch, installForLaunch } = await import("./obtain_for_launch.ts");
  const repaired = await repairForLaunch(context, request);
  if (repaired) return checkPresent(repaired);
  if (!request) return requireActive(context);
  return await installForLaunch(context, request);
}
