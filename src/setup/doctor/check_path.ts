import type { Context } from "../../cache/context.ts";
import { realPath } from "../../host/files/read.ts";
import { path } from "../../host/paths.ts";
import { findProgram, isOnPath } from "../../host/search_path.ts";
import { rocEntryPath } from "../../launcher/bin_folder.ts";
import { pathCommand } from "../user_path.ts";
import { fault } from "./finding.ts";

export function checkPath(context: Context): string {
  const { bin } = context.folders;
  if (!isOnPath(context, bin)) {
    throw fault(
      `${bin} is not on PATH`,
      "run `rocup self install`, then open a new shell",
      `for now: ${pathCommand(context)}`,
    );
  }
  const first = findProgram(context, "roc");
  if (first && realPath(path.dirname(first)) !== realPath(bin) && realPath(first) !== realPath(rocEntryPath(context))) {
    throw fault(`${first} shadows rocup's roc`, `remove it, or put rocup's folder first: ${pathCommand(context)}`);
  }
  return `${bin} is on PATH, and nothing shadows roc`;
}
