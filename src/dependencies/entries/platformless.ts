/** Whether an `app` header may leave out its platform, and so keep the built-in one that has `echo!`. */
import type { Context } from "../../cache/context.ts";
import { startAt } from "../../headers/find_pin.ts";
import { withStaging } from "../../host/files/atomic.ts";
import { writeFile } from "../../host/files/write.ts";
import { path } from "../../host/paths.ts";
import { findPinnedRequest, resolveRequest } from "../../projects/choose_compiler.ts";
import { generationOf } from "../../projects/evidence/generation.ts";
import { readyCompiler } from "../../projects/run.ts";
import { runRoots } from "../../trials/run_roots.ts";

/** The last nightly that is known to refuse one. It is not known which was the first to take one. */
const NEEDS_PLATFORM_UNTIL = "2026-08-22";

const PROBE = "app [main!] {}\n\nmain! = |_args| Ok({})\n";

/** Asks the file's compiler, about a text of rocup's own. */
export async function mayOmitPlatform(context: Context, file: string): Promise<boolean> {
  const start = startAt(file);
  const request = findPinnedRequest(start);
  if (request && generationOf(request.spec) === "old") return false;
  if (request && "day" in request.spec && request.spec.day <= NEEDS_PLATFORM_UNTIL) return false;
  if (!request && !resolveRequest(context, undefined)) return false;
  const compiler = await readyCompiler(context, { start, request });
  if (compiler.kind === "nightly" && compiler.date <= NEEDS_PLATFORM_UNTIL) return false;
  return await withStaging(context.layout.state, async (folder) => {
    const probe = path.join(folder, "main.roc");
    writeFile(probe, PROBE);
    const [result] = await runRoots(context, [{ file: probe, compiler }], { command: "check" });
    return result?.status !== "failed";
  });
}
