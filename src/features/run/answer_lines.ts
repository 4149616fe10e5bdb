/** A file's lines in the form in which auto mode's script compares them. */
import { parseHeader } from "../../core/headers/header.ts";
import { isSurelyRocSource } from "../../core/headers/read_header.ts";
import { VERSION_FILE, versionLines } from "../../core/headers/version_file.ts";
import { latin1Text, utf8Bytes } from "../../system/base/bytes.ts";
import { KiB } from "../../system/base/limits.ts";
import { decodeText } from "../../system/base/text.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import { path } from "../../system/host/paths.ts";

/** A shell reads one byte at a time, so comparing more bytes than this is slower than starting rocup. */
export const MAX_ANSWER_BYTES = 32 * KiB;

/** Lines are kept as one character for each byte, since a file need not be UTF-8. */
export function asBytes(text: string): string {
  return latin1Text(utf8Bytes(text));
}

export interface DecidingLines {
  /** Whole lines start with `+`. What follows a file's last line end starts with `-`, and so marks its end. */
  lines: string[];
  pin?: string;
}

export function readDecidingLines(file: string): DecidingLines | undefined {
  const { text, lines } = readLines(file);
  if (path.basename(file) === VERSION_FILE) {
    const versions = versionLines(text);
    return versions.length === 1 ? { lines, pin: versions[0]?.text } : undefined;
  }
  const { kind, pin, mistake, length } = parseHeader(text);
  if ((kind === "none" || mistake) && !isSurelyRocSource(file, text)) return undefined;
  if (pin && "why" in pin) return undefined;
  // If the header has a syntax error, the search for a pin reads past the header.
  return { lines: mistake ? lines : lines.slice(0, text.slice(0, length).split("\n").length), pin: pin?.text };
}

export function readLines(file: string): { text: string; lines: string[] } {
  const bytes = readStart(file, MAX_ANSWER_BYTES);
  const lines = latin1Text(bytes).split("\n").map((line, index, all) => (index < all.length - 1 ? "+" : "-") + line);
  return { text: decodeText(bytes).text, lines };
}
