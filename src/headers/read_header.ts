import fs from "node:fs";
import type { RocupError } from "../base/errors.ts";
import { LimitError, LIMITS } from "../base/limits.ts";
import { decodeText, errorAt } from "../base/text.ts";
import { stat } from "../host/files.ts";
import { peek } from "../host/peek.ts";
import { type Header, type Mistake, parseHeader } from "./header.ts";

export const MAIN_FILE = "main.roc";

/** Most headers end well within this, however long their files are. */
const FIRST_READ = 8192;

/** The header of a file, or undefined if there is no such regular file. */
export function readHeader(file: string, { isCached = false } = {}): Header | undefined {
  if (!stat(file)?.isFile()) return undefined;
  return peek(file, (descriptor, { size }) => {
    for (const most of [FIRST_READ, LIMITS.text.max + 2]) {
      const buffer = Buffer.allocUnsafe(Math.min(size, most));
      const { text } = decodeText(buffer.subarray(0, fs.readSync(descriptor, buffer, 0, buffer.length, 0)));
      const header = parseHeader(text);
      // A pin may lie beyond a mistake, so only the longer read settles those.
      if (size <= most || (header.length < text.length && !(header.mistake && most === FIRST_READ))) return header;
    }
    throw new LimitError(`the header of ${file}`, LIMITS.text);
  }, isCached);
}

export function malformedHeader(file: string, { line, why }: Mistake): RocupError {
  return errorAt({ file, line }, `the header is malformed: ${why}`, ["fix that line; `roc check` may say more"]);
}
