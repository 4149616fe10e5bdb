/** What archivers make of a link: a copy of its target, a small file that names the target, or an empty file. */
import { latin1Text } from "../../system/base/bytes.ts";
import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { lstat, readSymlink, stat } from "../../system/host/files/read.ts";
import { fileCrc32, readStart } from "../../system/host/files/read_parts.ts";

/** Room for the largest such file, the 1,067 bytes that SMB shares use. */
const LONGEST_TEXT = 2048;
/** What Cygwin, and rocup on Windows, write before the target. */
const TEXT_PREFIX = /^(!<symlink>(\xff\xfe)?|rocup link: )/;
/** A script, ELF, PE, and Mach-O both thin and universal. */
const PROGRAM_STARTS = ["#!", "\x7fELF", "MZ", "\xcf\xfa\xed\xfe", "\xca\xfe\xba\xbe"];

function startOf(file: string, most: number): string {
  return unless(isUnreadable, () => latin1Text(readStart(file, most, { keepAccessTime: true }))) ?? "";
}

export function isProgram(file: string): boolean {
  const start = lstat(file)?.isFile() ? startOf(file, 4) : "";
  return PROGRAM_STARTS.some((magic) => start.startsWith(magic));
}

/** The targets that a link, or a file that once was one, may be naming. */
export function namedTargets(file: string): string[] {
  const target = readSymlink(file);
  if (target !== undefined) return [target.replaceAll("\\", "/")];
  const stats = lstat(file);
  if (!stats?.isFile() || stats.size > LONGEST_TEXT || isProgram(file)) return [];
  const text = startOf(file, LONGEST_TEXT).replace(TEXT_PREFIX, "").replaceAll("\0", "");
  return text.replaceAll("\\", "/").split(/\r?\n/);
}

export function isEmptyFile(file: string): boolean {
  const stats = lstat(file);
  return stats?.isFile() === true && stats.size === 0;
}

/** Whether `file` is a regular file with the contents that `original` leads to. */
export function isCopyOf(file: string, original: string): boolean {
  return unless(isUnreadable, () => {
    const [copy, source] = [lstat(file), stat(original)];
    return copy?.isFile() && source?.isFile() && copy.size === source.size && fileCrc32(file) === fileCrc32(original);
  }) === true;
}
