/** Whether an `app` header may leave out its platform, and so keep the built-in one that has `echo!`. */
import type { Context } from "../../../core/cache/context.ts";
import { readyCompiler } from "../../../core/provision/ready_compiler.ts";
import { APPS_NEED_PLATFORM_UNTIL } from "../../../core/releases/roc_history.ts";
import { runRoots } from "../../../core/trials/run_roots.ts";
import { resolveRequest } from "../../../core/workspace/compiler_request.ts";
import { pinnedProjectCompiler, requestForFile } from "../../../core/workspace/compilers.ts";
import { generationOf } from "../../../core/workspace/detect/generation.ts";
import type { Workspace } from "../../../core/workspace/workspace.ts";
import { withStaging } from "../../../system/host/files/atomic.ts";
import { writeFile } from "../../../system/host/files/write.ts";
import { path } from "../../../system/host/paths.ts";

const PROBE = "app [main!] {}\n\nmain! = |_args| Ok({})\n";

/** Runs the file's compiler on a small sample app that has no platform. */
export async function mayOmitPlatform(context: Context, workspace: Workspace, file: string): Promise<boolean> {
  const request = requestForFile(workspace, file) ?? pinnedProjectCompiler(context, workspace);
  if (request && generationOf(request.spec) === "old") return false;
  if (request && "day" in request.spec && request.spec.day <= APPS_NEED_PLATFORM_UNTIL) return false;
  if (!request && !resolveRequest(context, undefined)) return false;
  const compiler = await readyCompiler(context, request);
  if (compiler.kind === "nightly" && compiler.date <= APPS_NEED_PLATFORM_UNTIL) return false;
  return await withStaging(context.layout.state, async (folder) => {
    const probe = path.join(folder, "main.roc");
    writeFile(probe, PROBE);
    const [result] = await runRoots(context, [{ file: probe, compiler }], { command: "check" });
    return result?.status !== "failed";
  });
}
