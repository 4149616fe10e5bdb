/** Turning text into what is safe and pleasant to print. Everything printed goes through `render`. */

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

/** Text from headers, archives and servers cannot move the cursor. */
function sanitize(text: string): string {
  return text.replace(UNSAFE, escapeCharacter);
}

export function render(spans: Span[], colour: boolean): string {
  return spans.map((span) => {
    if (typeof span === "string") return sanitize(span);
    return colour && span.text !== "" ? `\x1b[${CODES[span.style]}m${sanitize(span.text)}\x1b[0m` : sanitize(span.text);
  }).join("");
}

export function renderJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(
    UNSAFE,
    (character) => character === "\n" ? character : escapeCharacter(character),
  );
}

export function bar(fraction: number, width: number): string {
  const filled = Math.round(Math.min(Math.max(fraction, 0), 1) * width);
  return "█".repeat(filled) + "░".repeat(width - filled);
}

/** Spells the home folder as a shell does, where a path starts a word outside quotes. */
export function withTilde(spans: Span[], home: string): Span[] {
  const shorten = (text: string): string => ` ${text}`.replaceAll(` ${home.replace(/\/$/, "")}/`, " ~/").slice(1);
  return home === "/"
    ? spans
    : spans.map((span) => typeof span === "string" ? shorten(span) : styled(span.style, shorten(span.text)));
}
