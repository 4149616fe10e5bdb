/**
 * Predicts which password curl takes from a netrc file.
 *
 * The format has no standard, and curl's parser has been rewritten, so versions disagree about the same file. rocup
 * sends a password only if Debian's curl 7.88 and curl 8.23 would both send it. These predictions can only veto the password
 * that `netrc_parser.ts` found, and never supply one. A property test compares the outcome with the real curl.
 *
 * curl's limits on the length of a line, a value and the file are left out, so that a long token can still be used.
 */

export function curlWouldSend(text: string, machine: string, password: string): boolean {
  const lines = text.split("\n");
  return passwordInCurl7(lines, machine) === password && passwordInCurl8(lines, machine) === password;
}

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

/** Resolves the backslash escapes in the text between two quotes. */
export function unescapeQuoted(quoted: string): string {
  return quoted.replace(/\\([^])/g, (_, character: string) => ESCAPES[character] ?? character);
}

/** `toLowerCase` would also turn some other characters into ASCII letters, and so one host name into another. */
export function asciiLowerCase(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/**
 * curl 7 looks for `machine`, `default` and `macdef` in every word of other hosts' entries, values included. In the
 * host's own entry it stops as soon as it has a login and a password, and forgets them if the entry ends before that.
 */
function passwordInCurl7(lines: string[], machine: string): string | undefined {
  let password: string | undefined;
  // Only `machine` resets this. After `default`, curl still counts the fields of the entry before it.
  const seen = new Set<string>();
  let position: "elsewhere" | "macro" | "machine" | "entry" | "login" | "password" = "elsewhere";
  for (const line of lines) {
    if (position === "macro" && line !== "" && !line.startsWith("\r")) continue;
    for (const word of wordsInCurl7(line)) {
      if (word === undefined) return undefined;
      const keyword = asciiLowerCase(word);
      if (position === "login" || position === "password") {
        if (position === "password") password = word;
        if (seen.add(position).size === 2) return password;
        position = "entry";
      } else if (position === "macro") position = word === "" ? "elsewhere" : "macro";
      else if (position === "machine") position = keyword === machine ? "entry" : "elsewhere";
      else if (keyword === "machine" || keyword === "default") {
        position = keyword === "machine" ? "machine" : "entry";
        password = undefined;
        if (keyword === "machine") seen.clear();
      } else if (position === "entry") position = keyword === "login" || keyword === "password" ? keyword : "entry";
      else if (keyword === "macdef") position = "macro";
    }
  }
  return password;
}

/**
 * Each word consumes the one character after it, so a blank line, a trailing space or a CRLF gives an empty word.
 * An unclosed quote gives `undefined`.
 */
function* wordsInCurl7(line: string): Generator<string | undefined> {
  const words = /[ \t]*(?:(#)|"((?:[^"\\]|\\[^])*)"[^]|([^\t-\r ]*)[\t-\r ])/gy;
  for (const [, comment, quoted, bare = ""] of `${line}\n`.matchAll(words)) {
    if (comment) return;
    if (quoted !== undefined) yield unescapeQuoted(quoted);
    else yield bare.startsWith('"') ? undefined : bare;
  }
}

/**
 * curl 8 knows only comments that fill a line, so it obeys the keywords in any other comment. It reads an entry to
 * its end, where the last of two passwords wins, and uses the first matching entry that has a login or a password.
 */
function passwordInCurl8(lines: string[], machine: string): string | undefined {
  const text = lines.map((line) => line.replace(/^[ \t]+/, "")).filter((line) => !line.startsWith("#")).join("\n");
  const words = /(?:[ \t]*\r*\n)*[ \t]*\r*(?:"((?:[^"\\]|\\[^])*)"|([^ \t\r\n]*))/y;
  const macroEnd = /\n\r*\n|$/g;
  const found: { login?: string; password?: string } = {};
  let isMatch = false;
  let awaited: string | undefined;
  while (words.lastIndex < text.length) {
    const [, quoted, bare] = words.exec(text) ?? [];
    if (bare === "" && words.lastIndex === text.length) break;
    // An unclosed quote, or a space after a lone carriage return where a keyword belongs, is a syntax error.
    if ((bare === "" && !awaited) || bare?.startsWith('"')) return undefined;
    const word = bare ?? unescapeQuoted(quoted ?? "");
    const keyword = asciiLowerCase(bare ?? "");
    if (awaited) {
      if (awaited === "machine") isMatch = asciiLowerCase(word) === machine;
      else if (isMatch && (awaited === "login" || awaited === "password")) found[awaited] = word;
      awaited = undefined;
      continue;
    }
    if (["machine", "default", "macdef"].includes(keyword)) {
      if (found.login !== undefined || found.password !== undefined) break;
      isMatch = keyword === "default";
    }
    if (["machine", "login", "password", "account"].includes(keyword)) awaited = keyword;
    if (keyword === "macdef") {
      macroEnd.lastIndex = words.lastIndex;
      words.lastIndex = macroEnd.exec(text)?.index ?? text.length;
    }
  }
  return found.password;
}
