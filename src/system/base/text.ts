/** The one place where text that people saved is decoded. */
import { concatBytes, latin1Bytes, latin1Text, utf8Bytes, utf8Text } from "./bytes.ts";
import { MistakeError, type RocupError } from "./errors.ts";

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
export function decodeText(bytes: Uint8Array): Text {
  const { text, byteOffset, encode } = decodeUtf16(bytes) ?? decodeUtf8(bytes);
  return {
    text,
    edit(changes) {
      const pieces: Uint8Array[] = [];
      let kept = 0;
      for (const { start, end, insert } of changes) {
        pieces.push(bytes.subarray(kept, byteOffset(start)), encode(insert));
        kept = byteOffset(end);
      }
      return concatBytes([...pieces, bytes.subarray(kept)]);
    },
  };
}

interface Decoding {
  text: string;
  byteOffset(textOffset: number): number;
  encode(text: string): Uint8Array;
}

function decodeUtf16(bytes: Uint8Array): Decoding | undefined {
  const [first, second] = bytes;
  if (second === undefined) return undefined;
  const mark = (first === 0xff && second === 0xfe) || (first === 0xfe && second === 0xff) ? 2 : 0;
  // With no mark, an ASCII first character still gives UTF-16 away by its zero byte.
  if (!mark && (first === 0) === (second === 0)) return undefined;
  const bigEndian = mark ? first === 0xfe : first === 0;
  const decoder = new TextDecoder(bigEndian ? "utf-16be" : "utf-16le", { ignoreBOM: true });
  const byteOf = (text: string, at: number): number =>
    text.charCodeAt(at >> 1) >> (at % 2 === (bigEndian ? 0 : 1) ? 8 : 0);
  return {
    text: decoder.decode(bytes.subarray(mark, bytes.length & ~1)),
    byteOffset: (offset) => mark + 2 * offset,
    encode: (text) => new Uint8Array(2 * text.length).map((_, at) => byteOf(text, at)),
  };
}

function decodeUtf8(bytes: Uint8Array): Decoding {
  const mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  const text = utf8Text(bytes.subarray(mark));
  if (text.includes("\ufffd")) return decodeMixed(bytes, mark);
  // An offset inside a surrogate pair stands for the start of that character.
  const before = (offset: number): string => text.slice(0, offset).replace(/[\ud800-\udbff]$/, "");
  return { text, byteOffset: (offset) => mark + utf8Bytes(before(offset)).length, encode: utf8Bytes };
}

/** Each run of non-ASCII bytes is judged alone, so a Latin-1 comment does not garble a UTF-8 path. */
function decodeMixed(bytes: Uint8Array, mark: number): Decoding {
  const shortenings: { textEnd: number; totalSaved: number }[] = [];
  let totalSaved = 0;
  const text = latin1Text(bytes.subarray(mark)).replace(/[\x80-\xff]+/g, (run: string, at: number) => {
    const decoded = utf8Text(latin1Bytes(run));
    if (decoded.includes("\ufffd")) return run;
    totalSaved += run.length - decoded.length;
    shortenings.push({ textEnd: at + run.length - totalSaved, totalSaved });
    return decoded;
  });
  return {
    text,
    byteOffset: (offset) => mark + offset + (shortenings.findLast((run) => run.textEnd <= offset)?.totalSaved ?? 0),
    encode: utf8Bytes,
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

/** For what another program printed. */
export function withoutColour(text: string): string {
  return text.replace(/\x1b\[[\d;]*[a-zA-Z]/g, "");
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
  return new MistakeError(`${place.file}:${place.line}: ${cause}`, { hints });
}
