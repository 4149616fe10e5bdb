/** Turning text into what is safe and pleasant to print. Everything printed goes through `render`. */
import { hidePasswords } from "../base/passwords.ts";

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Style = keyof typeof CODES;

export type Span = string | { text: string; style: Style };

export function styled(style: Style, text: string): Span {
  return { text, style };
}

/** Control characters, and those that reverse the direction of text. */
const UNSAFE = /[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Text from headers, archives and servers cannot move the cursor, and no address shows its password. */
function sanitize(text: string): string {
  return hidePasswords(text).replace(UNSAFE, escapeCharacter);
}

export function render(spans: Span[], colour: boolean): string {
  return spans.map((span) => {
    if (typeof span === "string") return sanitize(span);
    return colour && span.text !== "" ? `\x1b[${CODES[span.style]}m${sanitize(span.text)}\x1b[0m` : sanitize(span.text);
  }).join("");
}

export function renderJson(value: unknown): string {
  const json = JSON.stringify(value, null, 2).replace(/"[^"\\]*(\\.[^"\\]*)*"/g, hidePasswords);
  return json.replace(UNSAFE, (character) => character === "\n" ? character : escapeCharacter(character));
}

/** Pads cells into columns. Those whose numbers are in `right` line up on the right. */
export function alignRows(rows: Span[][], right: number[] = []): Span[][] {
  const length = (span: Span | undefined): number => render([span ?? ""], false).length;
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, length(cell));
  }
  return rows.map((row) => {
    const last = row.findLastIndex((cell) => length(cell) > 0);
    return row.slice(0, last + 1).flatMap((cell, column) => {
      if (widths[column] === 0) return [];
      const padding = " ".repeat((widths[column] ?? 0) - length(cell));
      const gap = column === last ? "" : "  ";
      return right.includes(column) ? [padding, cell, gap] : [cell, gap && padding + gap];
    });
  });
}

export function bar(fraction: number, width: number): string {
  const filled = Math.round(Math.min(Math.max(fraction, 0), 1) * width);
  return "█".repeat(filled) + "░".repeat(width - filled);
}
