/**
 * What a password is. People paste one into an address unescaped, so it is taken out where the address is parsed, and
 * the rest of rocup only sees the address without it. Finished output is never searched for one.
 */

const HIDDEN = "***";

/** Splits a valid web address into the address without its login, and the `Authorization` header for that login. */
export function splitLogin(address: string): { url: string; authorization?: string } {
  const url = address.includes("@") ? URL.parse(address) : null;
  if (!url || url.username + url.password === "") return { url: address };
  // A header holds bytes, so each escape becomes one character.
  const login = `${url.username}:${url.password}`.replace(
    /%([\da-f]{2})/gi,
    (_, hex) => String.fromCharCode(parseInt(hex, 16)),
  );
  return { url: address.replace(/(?<=\/\/)[^/?#]*@/, ""), authorization: `Basic ${btoa(login)}` };
}

/** For showing one value that may be an address, however badly written: all before its last `@` is hidden. */
export function withoutPassword(value: string): string {
  const login = loginIn(value);
  return login === undefined ? value : value.replace(`${login}@`, `${HIDDEN}@`);
}

/** Hides the logins of these words wherever a text quotes them, as an error about the command line does. */
export function withoutPasswordsOf(words: string[], text: string): string {
  const logins = words.flatMap((word) => loginIn(word.replace(/^--[\w-]+=/, "")) ?? []);
  return logins.reduce((hidden, login) => hidden.replaceAll(`${login}@`, `${HIDDEN}@`), text);
}

function loginIn(value: string): string | undefined {
  const end = value.lastIndexOf("@");
  const isPath = /^([/\\~.]|[a-z]:[/\\]|file:\/\/\/)/i.test(value);
  if (end < 0 || isPath) return undefined;
  const scheme = /^\s*[a-z][\w+.-]*:\/\//i.exec(value)?.[0] ?? "";
  const before = value.slice(scheme.length, end);
  // After a host with no port, an `@` is part of the path.
  const isLogin = before.includes(":") || (scheme !== "" && !/^[\w-]+\.[\w.-]+\//.test(before));
  return isLogin && before !== "" ? before : undefined;
}
