import type { Context } from "../../core/cache/context.ts";
import { isOnPath } from "../../system/host/search_path.ts";
import { shadowingRoc } from "../run/what_roc_runs.ts";
import { pathCommand, unknownShellAdvice } from "../setup/user_path.ts";
import { fault } from "./finding.ts";

export function checkPath(context: Context): string {
  const { bin } = context.folders;
  const line = pathCommand(context);
  const advice = unknownShellAdvice(context);
  if (!isOnPath(context, bin)) {
    const lasting = advice ?? "run `rocup self install`, then open a new shell";
    throw fault(`${bin} is not on PATH`, lasting, ...line ? [`for now: ${line}`] : []);
  }
  const first = shadowingRoc(context);
  if (first) {
    const fix = line ? `put rocup's folder first: ${line}` : `put ${bin} first on PATH`;
    throw fault(`${first} shadows rocup's roc`, `remove it, or ${fix}`);
  }
  return `${bin} is on PATH, and nothing shadows roc`;
}
