/** Keeping the name and password of an address out of all that is printed. People paste them in unescaped. */

const HIDDEN = "***";

/** The start of what can only be a host: a name with a dot, this machine, or any name with a path after it. */
const HOST = /^(([\w-]+\.)+[\w-]+|localhost|\[[\da-f:.]+\])(:\d+)?([/?#]|\W*$)|^[\w-]+(:\d+)?\//i;
/** An `@` after one of these is in the path: a host with no port, this machine, or a port and then a `/@scope`. */
const PLAIN_START = /^([\w.-]+[/?#]|(localhost|[\d.]{7,15}|\[[\da-f:.]+\]):\d+\/|[\w.-]+:\d+\/([^@]*\/)?@[^@]*$)/i;

/** For any text, such as a message, where it has to guess at the end of each address. */
export function hidePasswords(text: string): string {
  if (!text.includes("@")) return text;
  return text.split("://").map((part, index) => {
    const end = index === 0 ? -1 : endOfPassword(part);
    return end < 0 ? part : HIDDEN + part.slice(end);
  }).join("://");
}

/** The place of the `@` that ends the password in what follows a `://`, or -1. */
function endOfPassword(text: string): number {
  const [word = ""] = text.split(/\s/, 1);
  if (PLAIN_START.test(word)) return -1;
  const end = word.lastIndexOf("@");
  const hasSpaces = word.includes(":") && !HOST.test(word.slice(end + 1));
  return hasSpaces ? text.lastIndexOf("@") : end;
}

/** For a whole value that may be an address, however badly written: all before its last `@` goes. */
export function withoutPassword(value: string): string {
  const end = value.lastIndexOf("@");
  const scheme = /^\s*[a-z][\w+.-]*:\/\//i.exec(value)?.[0] ?? "";
  if (end < 0 || /^([/\\~.]|[a-z]:[/\\]|file:\/\/\/)/i.test(value)) return value;
  const before = value.slice(scheme.length, end);
  const isSecret = before.includes(":") || (scheme !== "" && !/^[\w-]+\.[\w.-]+\//.test(before));
  return isSecret ? scheme + HIDDEN + value.slice(end) : value;
}
