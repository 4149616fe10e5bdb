/** The one place where text that people saved is decoded. */
import { RocupError } from "./errors.ts";

export interface Text {
  /** The contents, without a byte-order mark. Line ends are as saved. */
  text: string;
  /** The original bytes with these changes, in the original encoding. */
  edit(changes: Change[]): Uint8Array;
}

/** Replaces `text.slice(start, end)`. Changes come in order and do not overlap. */
export interface Change {
  start: number;
  end: number;
  insert: string;
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. Other bytes are read as Latin-1. */
export function decodeText(contents: Uint8Array): Text {
  const bytes = Buffer.from(contents.buffer, contents.byteOffset, contents.length);
  const { text, byteOffset, encode } = decodeUtf16(bytes) ?? decodeBytes(bytes);
  return {
    text,
    edit(changes) {
      const pieces: Uint8Array[] = [];
      let kept = 0;
      for (const { start, end, insert } of changes) {
        pieces.push(bytes.subarray(kept, byteOffset(start)), encode(insert));
        kept = byteOffset(end);
      }
      return Buffer.concat([...pieces, bytes.subarray(kept)]);
    },
  };
}

interface Decoding {
  text: string;
  byteOffset(textOffset: number): number;
  encode(text: string): Uint8Array;
}

function decodeUtf16(bytes: Buffer): Decoding | undefined {
  if (bytes.length < 2) return undefined;
  const first = bytes.readUInt16BE(0);
  const mark = first === 0xfffe || first === 0xfeff ? 2 : 0;
  // With no mark, an ASCII first character still gives UTF-16 away by its zero byte.
  const bigEndian = first === 0xfeff || (bytes[0] === 0 && bytes[1] !== 0);
  if (!mark && !bigEndian && !(bytes[0] !== 0 && bytes[1] === 0)) return undefined;
  const inOrder = (units: Buffer): Buffer => bigEndian ? Buffer.from(units).swap16() : units;
  return {
    text: inOrder(bytes.subarray(mark, bytes.length & ~1)).toString("utf16le"),
    byteOffset: (offset) => mark + 2 * offset,
    encode: (text) => inOrder(Buffer.from(text, "utf16le")),
  };
}

/** Each run of non-ASCII bytes is judged alone, so a Latin-1 comment does not garble a UTF-8 path. */
function decodeBytes(bytes: Buffer): Decoding {
  const mark = bytes.toString("hex", 0, 3) === "efbbbf" ? 3 : 0;
  const shortenings: { textEnd: number; totalSaved: number }[] = [];
  let totalSaved = 0;
  const text = bytes.toString("latin1", mark).replace(/[\x80-\xff]+/g, (run: string, at: number) => {
    const decoded = Buffer.from(run, "latin1").toString("utf8");
    if (decoded.includes("\ufffd")) return run;
    totalSaved += run.length - decoded.length;
    shortenings.push({ textEnd: at + run.length - totalSaved, totalSaved });
    return decoded;
  });
  return {
    text,
    byteOffset: (offset) => mark + offset + (shortenings.findLast((run) => run.textEnd <= offset)?.totalSaved ?? 0),
    encode: (inserted) => Buffer.from(inserted),
  };
}

export interface Line {
  text: string;
  number: number;
  start: number;
  /** Where the next line starts. */
  next: number;
}

export function splitLines(text: string): Line[] {
  return [...text.matchAll(/(?!$)([^\r\n]*)(?:\r\n?|\n|$)/g)].map((match, index) => ({
    text: match[1] ?? "",
    number: index + 1,
    start: match.index,
    next: match.index + match[0].length,
  }));
}

/** The line end that a text already uses. */
export function lineEnd(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** A place in a user's file. */
export interface Place {
  file: string;
  line: number;
}

export function errorAt(place: Place, cause: string, hints: string[]): RocupError {
  return new RocupError(`${place.file}:${place.line}: ${cause}`, { hints });
}
