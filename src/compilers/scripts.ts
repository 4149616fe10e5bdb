/** The small scripts that rocup writes where a link will not do: `roc` in auto mode, and a rocup that runs from source. */
import fs from "node:fs";
import path from "node:path";
import { lstat } from "../host/files.ts";
import { executableName, type Host, isWindows } from "../host/host.ts";
import { needsShim } from "../host/runtime.ts";
import { findProgram, isExecutable, shellQuote } from "../host/search_path.ts";

const MARK = "Written by rocup.";
const LONGEST_SCRIPT = 16_384;

export function scriptText(host: Host, command: string[]): string {
  if (!isWindows(host)) return `#!/bin/sh\n# ${MARK}\nexec ${command.map(shellQuote).join(" ")} "$@"\n`;
  return `@rem ${MARK}\r\n@${command.map((word) => `"${word.replaceAll("%", "%%")}"`).join(" ")} %*\r\n`;
}

export function isOwnScript(file: string): boolean {
  const stats = lstat(file);
  if (!stats?.isFile() || stats.size > LONGEST_SCRIPT) return false;
  const text = fs.readFileSync(file, "latin1");
  return text.startsWith(`#!/bin/sh\n# ${MARK}\n`) || text.startsWith(`@rem ${MARK}`);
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
