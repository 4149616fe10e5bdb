import type { RocupError } from "../../system/base/errors.ts";
import { LimitError, LIMITS } from "../../system/base/limits.ts";
import { decodeText, errorAt } from "../../system/base/text.ts";
import { isSymlink, readBytes, stat } from "../../system/host/files/read.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import { type Header, type Mistake, parseHeader } from "./header.ts";

export const MAIN_FILE = "main.roc";

/** The first line of a Roc script, which needs no `.roc` extension. */
export const ROC_SHEBANG = /^#![^\n]*[/ ]roc(up)?(\s|$)/;

/** Most headers end well within this, however long their files are. */
const FIRST_READ = 8192;

/**
 * The header of a file in any encoding, or undefined if there is no such regular file.
 *
 * @param options `isCached` keeps the file's access time, by which gc tells what the compiler has used.
 * @throws {RocupError} If the header is over 1 MiB. The system's own error is thrown if the file cannot be read.
 * @example readHeader("/work/app/main.roc")?.kind
 */
export function readHeader(file: string, { isCached = false } = {}): Header | undefined {
  return readHeaderAndText(file, isCached)?.header;
}

/** As `readHeader`. `wholeText` is set if the file is short enough that all of it was read. */
export function readHeaderAndText(file: string, isCached = false): { header: Header; wholeText?: string } | undefined {
  const stats = stat(file);
  if (!stats?.isFile()) return undefined;
  for (const most of [FIRST_READ, LIMITS.text.max + 2]) {
    // Reading all of a short file is one call to the runtime, where reading its start is three.
    const whole = stats.size <= most && !isCached ? readBytes(file) : undefined;
    const { text } = decodeText(whole ?? readStart(file, Math.min(stats.size, most), { keepAccessTime: isCached }));
    const header = parseHeader(text);
    // A header with a syntax error may have its pin after that error, so more of the file has to be read.
    const isSettled = stats.size <= most || (header.length < text.length && !(header.mistake && most === FIRST_READ));
    if (!isSettled) continue;
    const wholeText = stats.size <= most ? text : undefined;
    if (!header.mistake || isSurelyRocSource(file, text)) return { header, wholeText };
    return { header: { ...header, mistake: { ...header.mistake, why: "it is not valid Roc" } }, wholeText };
  }
  throw new LimitError(`the header of ${file}`, LIMITS.text);
}

/**
 * Whether text from this file may be quoted or stored although it did not parse as a header. A project can point at
 * any of the user's files, with a symlink or a path dependency, and that file may hold a secret.
 */
export function isSurelyRocSource(file: string, text: string): boolean {
  return !isSymlink(file) && (file.endsWith(".roc") || ROC_SHEBANG.test(text));
}

export function malformedHeader(file: string, { line, why }: Mistake): RocupError {
  return errorAt({ file, line }, `the header is malformed: ${why}`, ["fix that line; `roc check` may say more"]);
}
