/** Splits the start of a Roc file into the few kinds of token that a header is made of. */

export interface Token {
  /** A `broken` token is a string with no closing quote. */
  kind: "word" | "string" | "broken" | "symbol" | "end";
  /** As written, quotes included. */
  text: string;
  start: number;
  end: number;
  line: number;
}

/** Tokens are made on demand, so nothing after the header is ever looked at. */
export interface Tokens {
  peek(): Token;
  next(): Token;
  /** How far the text has been read. */
  position(): number;
}

const GAP = /\s+|#[^\r\n]*/y;
const WORD = /[\w$\u00a1-\uffff][\w.!$\u00a1-\uffff]*/y;

export function tokenize(text: string): Tokens {
  let at = 0;
  let line = 1;
  let ahead: Token | undefined;

  function match(pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    return pattern.exec(text)?.[0];
  }

  function take(kind: Token["kind"], length: number): Token {
    const start = at;
    at += length;
    return { kind, text: text.slice(start, at), start, end: at, line };
  }

  function scanString(): Token {
    let end = at + 1;
    for (let escaped = false; end < text.length && text[end] !== "\n" && text[end] !== "\r"; end++) {
      if (text[end] === '"' && !escaped) return take("string", end + 1 - at);
      escaped = text[end] === "\\" && !escaped;
    }
    return take("broken", end - at);
  }

  function scan(): Token {
    for (let gap = match(GAP); gap; gap = match(GAP)) {
      line += gap.match(/\r\n?|\n/g)?.length ?? 0;
      at += gap.length;
    }
    if (at >= text.length) return take("end", 0);
    if (text[at] === '"') return scanString();
    const word = match(WORD);
    return word ? take("word", word.length) : take("symbol", text.startsWith("=>", at) ? 2 : 1);
  }

  return {
    peek() {
      ahead ??= scan();
      return ahead;
    },
    position: () => at,
    next() {
      const token = ahead ?? scan();
      ahead = undefined;
      return token;
    },
  };
}

export function stringValue(token: Token): string {
  return token.text.slice(1, -1).replace(/\\(["\\$])/g, "$1");
}
