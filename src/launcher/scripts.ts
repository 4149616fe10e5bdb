/** The small scripts that rocup writes where a link will not do: `roc` in auto mode, and a rocup that runs from source. */
import { isRecord, parseJson } from "../base/json.ts";
import { shellQuote } from "../base/shell_quote.ts";
import { lstat, readText } from "../host/files/read.ts";
import { executableName, type Host, isWindows } from "../host/host.ts";
import { path } from "../host/paths.ts";
import { findProgram, isExecutable } from "../host/search_path.ts";
import { needsShim } from "../host/this_program.ts";
import { cmdScript } from "./cmd_script.ts";

const MARK = "Written by rocup.";
const LONGEST_SCRIPT = 16_384;

/** What a script is for, which it carries in a comment. */
export interface ScriptFacts {
  program: string;
  cache: string;
}

export function scriptText(host: Host, command: string[]): string {
  const comment = `${MARK} ${JSON.stringify({ program: command[0], cache: host.folders.cache })}`;
  if (!isWindows(host)) return `#!/bin/sh\n# ${comment}\nexec ${command.map(shellQuote).join(" ")} "$@"\n`;
  return cmdScript(host.env, comment, command);
}

/** Undefined unless the file is a script that rocup wrote. */
export function readOwnScript(file: string): ScriptFacts | undefined {
  const stats = lstat(file);
  if (!stats?.isFile() || stats.size > LONGEST_SCRIPT) return undefined;
  const comment = /^(?:#!\/bin\/sh\n#|@rem) (.*)/.exec(readText(file) ?? "")?.[1];
  const facts = comment?.startsWith(MARK) ? parseJson(comment.slice(MARK.length)) : undefined;
  return isRecord(facts) ? { program: String(facts.program), cache: String(facts.cache) } : undefined;
}

export function isOwnScript(file: string): boolean {
  return readOwnScript(file) !== undefined;
}

export function installedRocupPath(host: Host): string {
  return path.join(host.folders.bin, executableName(host, "rocup"));
}

/** The command that will still start rocup later: the installed copy outlives a download or a build folder. */
export function rocupCommand(host: Host): string[] {
  const installed = installedRocupPath(host);
  return isExecutable(host, installed) ? [installed] : lastingSelf(host);
}

export function lastingSelf(host: Host): string[] {
  const shim = needsShim(host.self) ? findProgram(host, "rocup") : undefined;
  return shim === undefined || isOwnScript(shim) ? host.self : [shim];
}
