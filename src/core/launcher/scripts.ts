/** The scripts that rocup writes in the bin folder where a link will not do, and how it knows them again. */
import { isRecord, parseJson } from "../../system/base/json.ts";
import { shellQuote } from "../../system/base/shell_quote.ts";
import { writeAtomically } from "../../system/host/files/atomic.ts";
import { lstat, readText } from "../../system/host/files/read.ts";
import { executableName, type Host, isWindows } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import { findProgram, isExecutable } from "../../system/host/search_path.ts";
import { needsShim } from "../../system/host/this_program.ts";
import { cmdScript } from "./cmd_script.ts";
import { pathFromBin, resolveFrom } from "./path_from_bin.ts";
import { pathWord, shellScript } from "./shell_script.ts";

const MARK = "Written by rocup.";
const LONGEST_SCRIPT = 65_536;

/** What a script is for, which it carries in a comment. */
export interface ScriptFacts {
  program: string;
  cache: string;
  /** Tells auto mode's scripts apart. The first had none. */
  stamp?: string;
}

/** A script that runs `command` with the script's own arguments. */
export function scriptText(host: Host, command: string[]): string {
  const comment = scriptComment(host, command);
  if (isWindows(host)) return cmdScript(host.env, comment, command);
  return shellScript(comment, `  add ${commandWords(host, command).join(" ")}`);
}

export function scriptComment(host: Host, [program = ""]: string[], stamp?: string): string {
  const spell = (place: string): string => isWindows(host) ? place : pathFromBin(host, place);
  return `${MARK} ${JSON.stringify({ program: spell(program), cache: spell(host.folders.cache), stamp })}`;
}

export function commandWords(host: Host, command: string[]): string[] {
  return command.map((word) => path.isAbsolute(word) ? pathWord(pathFromBin(host, word)) : shellQuote(word));
}

/** Writes nothing if the script is there already, and can run. */
export function writeScript(host: Host, file: string, text: string): void {
  if (isOwnScript(file) && isExecutable(host, file) && readText(file) === text) return;
  writeAtomically(file, text, 0o777);
}

/** Undefined unless the file is a script that rocup wrote. */
export function readOwnScript(file: string): ScriptFacts | undefined {
  const stats = lstat(file);
  if (!stats?.isFile() || stats.size > LONGEST_SCRIPT) return undefined;
  const comment = /^(?:#!\/bin\/sh\n#|@rem) (.*)/.exec(readText(file) ?? "")?.[1];
  const facts = comment?.startsWith(MARK) ? parseJson(comment.slice(MARK.length)) : undefined;
  if (!isRecord(facts)) return undefined;
  return {
    program: resolveFrom(file, String(facts.program)),
    cache: resolveFrom(file, String(facts.cache)),
    stamp: typeof facts.stamp === "string" ? facts.stamp : undefined,
  };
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
