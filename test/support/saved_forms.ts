/** The ways in which editors save one and the same text. */
const withBom = (text) => `\ufeff${text}`;
const crlf = (text) => text.replaceAll("\n", "\r\n");

export const SAVED_FORMS: Record<string, (text: string) => Buffer> = {
  "UTF-8": (text) => Buffer.from(text),
  "CRLF": (text) => Buffer.from(crlf(text)),
  "CR": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "BOM": (text) => Buffer.from(withBom(text)),
  "UTF-16 LE": (text) => Buffer.from(withBom(crlf(text)), "utf16le"),
  "UTF-16 BE": (text) => Buffer.from(withBom(text), "utf16le").swap16(),
  "UTF-16 without a BOM": (text) => Buffer.from(text, "utf16le"),
  "Latin-1": (text) => Buffer.from(crlf(text), "latin1"),
};
