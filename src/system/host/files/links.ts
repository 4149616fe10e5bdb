/**
 * Links that can be swapped in one step. Windows users cannot usually make symlinks, and a junction cannot be
 * renamed over another, so there a link is a small file that names its target, and the `roc.exe` launcher reads it.
 */
import { isUnreadable, unless } from "../../base/expected_errors.ts";
import { type Host, isWindows } from "../host.ts";
import { replaceWith, writeAtomically } from "./atomic.ts";
import { lstat, readSymlink, readText } from "./read.ts";
import { makeSymlink } from "./write.ts";

const POINTER_PREFIX = "rocup link: ";
const LONGEST_POINTER = 4096;

/** The link's target as written; undefined when `file` is missing or is not a link. */
export function readLink(host: Pick<Host, "os">, file: string): string | undefined {
  if (!isWindows(host)) return readSymlink(file);
  const stats = lstat(file);
  if (!stats?.isFile() || stats.size > LONGEST_POINTER) return undefined;
  const text = unless(isUnreadable, () => readText(file));
  return text?.startsWith(POINTER_PREFIX) ? text.slice(POINTER_PREFIX.length) : undefined;
}

export function writeLink(host: Pick<Host, "os">, file: string, target: string): void {
  if (readLink(host, file) === target) return;
  if (isWindows(host)) writeAtomically(file, POINTER_PREFIX + target);
  else replaceWith(file, (temporary) => makeSymlink(temporary, target));
}
