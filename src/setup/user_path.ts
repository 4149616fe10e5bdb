import { explain } from "../base/errors.ts";
import { shellQuote } from "../base/shell_quote.ts";
import { type Host, isWindows } from "../host/host.ts";
import { path } from "../host/paths.ts";
import { variable } from "../host/variables.ts";
import { addToProfiles, pathLine, removeFromProfiles } from "./profiles.ts";
import { editWindowsPath, REGISTRY_PATH } from "./windows_path.ts";

/** Puts the bin folder on the PATH of new shells, or takes it off. Returns the places that changed. */
export async function editUserPath(host: Host, change: "add" | "remove"): Promise<string[]> {
  if (!isWindows(host)) return change === "add" ? addToProfiles(host) : removeFromProfiles(host);
  try {
    return await editWindowsPath(host, change) ? [REGISTRY_PATH] : [];
  } catch (error) {
    const problem = explain(error);
    host.log.warn(problem.message, problem);
    return [];
  }
}

/** What to type for the same effect in the shell that is open now. */
export function pathCommand(host: Host): string {
  const { bin } = host.folders;
  if (isWindows(host)) return `$env:Path = '${bin.replaceAll("'", "''")};' + $env:Path`;
  const isFish = path.basename(variable(host.env, "SHELL") ?? "") === "fish";
  return isFish ? pathLine(bin, "fish") : `export PATH=${shellQuote(bin)}":$PATH"`;
}
