/** `.roc-version`: one line that names a compiler, or repeats what `roc version` printed. */
import { errorAt, lineEnd, splitLines, type Text } from "../base/text.ts";
import { readSmallText } from "../host/files/read.ts";
import { path } from "../host/paths.ts";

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

export function readVersionFile(file: string): VersionLine | undefined {
  const saved = readSmallText(file);
  if (!saved) return undefined;
  const [first, second] = versionLines(saved.text);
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
