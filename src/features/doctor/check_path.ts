import type { Context } from "../../core/cache/context.ts";
import type { RocupError } from "../../system/base/errors.ts";
import { isOnPath } from "../../system/host/search_path.ts";
import { shadowingRoc } from "../run/what_roc_runs.ts";
import { otherRocupProblem } from "../setup/other_rocup.ts";
import { adviceToComeFirst, pathCommand, unknownShellAdvice } from "../setup/user_path.ts";
import { fault } from "./finding.ts";

export function checkPath(context: Context): string {
  const problems = [rocProblem(context), otherRocupProblem(context)].filter((problem) => problem !== undefined);
  if (problems.length > 0) throw new AggregateError(problems);
  return `${context.folders.bin} is on PATH, and nothing shadows roc`;
}

function rocProblem(context: Context): RocupError | undefined {
  const { bin } = context.folders;
  const line = pathCommand(context);
  const advice = unknownShellAdvice(context);
  if (!isOnPath(context, bin)) {
    const lasting = advice ?? "run `rocup self install`, then open a new shell";
    return fault(`${bin} is not on PATH`, lasting, ...line ? [`for now: ${line}`] : []);
  }
  const first = shadowingRoc(context);
  if (!first) return undefined;
  return fault(`${first} shadows rocup's roc`, `remove it, or ${adviceToComeFirst(context)}`);
}
