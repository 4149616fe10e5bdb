/** Checks what can stand between a user and a working `roc`. It changes nothing, and gives the fix for each fault. */
import type { Context } from "../../core/cache/context.ts";
import { explain } from "../../system/base/errors.ts";
import { checkCache, checkCompiler, checkTracker } from "./check_cache.ts";
import { checkEditor } from "./check_editor.ts";
import { checkLinks } from "./check_launcher.ts";
import { checkNetwork, checkProxy, checkSettings } from "./check_network.ts";
import { checkPath } from "./check_path.ts";
import type { Check, Finding } from "./finding.ts";

const CHECKS: Record<string, Check> = {
  path: checkPath,
  links: checkLinks,
  compiler: checkCompiler,
  cache: checkCache,
  database: checkTracker,
  settings: checkSettings,
  proxy: checkProxy,
  network: checkNetwork,
  editor: checkEditor,
};

export async function diagnose(context: Context): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [check, run] of Object.entries(CHECKS)) {
    try {
      findings.push({ check, ok: true, message: await run(context), hints: [] });
    } catch (error) {
      const problems = error instanceof AggregateError ? error.errors : [error];
      findings.push(...problems.map(explain).map(({ message, hints }) => ({ check, ok: false, message, hints })));
    }
  }
  return findings;
}
