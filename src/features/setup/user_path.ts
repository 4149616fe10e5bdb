import type { Context } from "../../core/cache/context.ts";
import { explain } from "../../system/base/errors.ts";
import { type Host, isWindows } from "../../system/host/host.ts";
import { variable } from "../../system/host/variables.ts";
import { addToProfiles, profileHasLine, removeFromProfiles } from "./profiles.ts";
import { familyOf, loginShell } from "./shells/login_shell.ts";
import { SYNTAX } from "./shells/syntax.ts";
import { editWindowsPath, REGISTRY_PATH } from "./windows_path.ts";

/** Puts the bin folder on the PATH of new shells, or takes it off. Returns the places that changed. */
export async function editUserPath(host: Host, change: "add" | "remove"): Promise<string[]> {
  if (!isWindows(host)) return await (change === "add" ? addToProfiles(host) : removeFromProfiles(host));
  try {
    return await editWindowsPath(host, change) ? [REGISTRY_PATH] : [];
  } catch (error) {
    const problem = explain(error);
    host.log.warn(problem.message, problem);
    return [];
  }
}

/** What to type for the same effect in the shell that is open now. Undefined if rocup does not know that shell. */
export function pathCommand(host: Host): string | undefined {
  const { bin } = host.folders;
  const quoted = bin.replaceAll("'", "''");
  if (isWindows(host)) return `$env:Path = '${quoted};' + $env:Path`;
  // Nushell is often what a terminal starts, while the login shell stays what it was.
  const family = variable(host.env, "NU_VERSION") ? "nu" : familyOf(loginShell(host));
  if (family === "pwsh") return `$env:PATH = '${quoted}:' + $env:PATH`;
  return family && SYNTAX[family].prepend(SYNTAX[family].quote(bin));
}

/** What is left to the user of a login shell whose profile rocup cannot edit. Undefined for any other. */
export function unknownShellAdvice(host: Host): string | undefined {
  const shell = loginShell(host);
  if (isWindows(host) || familyOf(shell)) return undefined;
  return `rocup does not know your shell, ${shell}: put ${host.folders.bin} first on PATH in its profile yourself`;
}

/** What it takes to get a shell with the bin folder on PATH. Undefined if no profile of that shell has the line. */
export async function wayToNewPath(host: Host): Promise<string | undefined> {
  const shell = loginShell(host);
  const family = familyOf(shell);
  if (isWindows(host)) return "Open a new shell";
  if (!family) return undefined;
  const reader = shell === "bash" || shell === "zsh" ? shell : family === "pwsh" ? "sh" : family;
  if (!await profileHasLine(host, reader)) return undefined;
  // Only a login shell reads .profile.
  return reader === "sh" && variable(host.env, "SHELL") ? "Log in again" : "Open a new shell";
}

/** The end of a hint for someone whose PATH finds another program before the one in rocup's bin folder. */
export function adviceToComeFirst(context: Context): string {
  const line = pathCommand(context);
  return line ? `put rocup's folder first: ${line}` : `put ${context.folders.bin} first on PATH`;
}
