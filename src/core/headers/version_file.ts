/** `.roc-version`: one line that names a compiler, or repeats what `roc version` printed. */
import { MistakeError } from "../../system/base/errors.ts";
import { errorAt, lineEnd, splitLines, type Text } from "../../system/base/text.ts";
import { isSymlink, readSmallText, realPath } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { isPublishedVersion } from "../releases/version.ts";

export const VERSION_FILE = ".roc-version";

interface VersionLine {
  text: string;
  line: number;
  start: number;
}

export function versionLines(contents: string): VersionLine[] {
  return splitLines(contents).flatMap(({ text: whole, number, start }) => {
    const written = (whole.split("#")[0] ?? "").trimEnd();
    const rest = written.replace(/^\s*(roc compiler version\s+)?["']?/i, "");
    if (written.trim() === "") return [];
    return [{ text: rest.replace(/["']$/, ""), line: number, start: start + written.length - rest.length }];
  });
}

/** Whether a file's lines are exactly one name of a published compiler. Almost any other word names a linked build. */
function isOneVersion([first, second]: VersionLine[]): boolean {
  return first !== undefined && !second && isPublishedVersion(first.text);
}

/**
 * A cloned project's `.roc-version` can be a symlink to any of the user's files, such as `~/.netrc`. So unless the
 * target holds a version, none of its text may be printed or stored.
 */
function strayLinkError(file: string): MistakeError {
  return new MistakeError(`${file} is a link to ${realPath(file)}, which does not hold a version`, {
    hints: ["delete the link, or point it at a file that holds one version"],
  });
}

/** Throws if writing a pin to this file would overwrite some other file of the user's, through a symlink. */
export function refuseStrayLink(file: string): void {
  const target = isVersionFile(file) && isSymlink(file) ? realPath(file) : undefined;
  if (target === undefined || isVersionFile(target)) return;
  if (!isOneVersion(versionLines(readSmallText(target)?.text ?? ""))) throw strayLinkError(file);
}

export function readVersionFile(file: string): VersionLine | undefined {
  const saved = readSmallText(file);
  if (!saved) return undefined;
  const lines = versionLines(saved.text);
  if (!isOneVersion(lines) && isSymlink(file)) throw strayLinkError(file);
  const [first, second] = lines;
  const hints = ["leave one version in it, or write it again with `rocup pin VERSION`"];
  if (!first) throw errorAt({ file, line: 1 }, "the file names no version", hints);
  if (second) throw errorAt({ file, line: second.line }, "the file names a second version", hints);
  return first;
}

/** Keeps the file's comments, encoding and line ends. */
export function withVersion(saved: Text, version: string): Uint8Array {
  const [first, ...surplus] = versionLines(saved.text);
  const lines = splitLines(saved.text);
  const newline = lineEnd(saved.text);
  const end = saved.text.length;
  const change = first
    ? { start: first.start, end: first.start + first.text.length, insert: version }
    : { start: end, end, insert: (/[^\r\n]$/.test(saved.text) ? newline : "") + version + newline };
  const removals = surplus.flatMap(({ line }) => lines.slice(line - 1, line))
    .map(({ start, next }) => ({ start, end: next, insert: "" }));
  return saved.edit([change, ...removals]);
}

export function isVersionFile(file: string): boolean {
  return path.basename(file) === VERSION_FILE;
}
