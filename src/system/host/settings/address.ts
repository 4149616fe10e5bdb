/** Addresses in settings, whose passwords people paste in unescaped. */
import { RocupError } from "../../base/errors.ts";
import { withoutPassword } from "../../base/passwords.ts";
import { percentDecode } from "../codecs.ts";
import { type Environment, type Variable, variable } from "../variables.ts";

export const ESCAPE_ADVICE = "in a password or a path, write @ as %40, / as %2F, ? as %3F and # as %23";

const CLEAR_HOST = /^(([\w-]+\.)+[a-z][\w-]*|localhost|(\d+\.){3}\d+|\[[\da-f:.]+\]|[\w-]+(?=:\d))(:\d+)?(\/|$)/i;

export function isWebAddress(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

/** The address with its login escaped and no slash at its end; undefined if it is not one, or can be read in two ways. */
export function parseAddress(text: string): string | undefined {
  const written = text.trim();
  const address = isWebAddress(written) ? escapeLogin(written) : undefined;
  return address && URL.canParse(address) ? address.replace(/(?<!\/)\/+$/, "") : undefined;
}

/** The address in a variable that is not a setting. */
export function addressVariable(env: Environment, name: Variable): string | undefined {
  const text = variable(env, name);
  if (text === undefined || withoutPassword(text) === text) return text;
  const address = parseAddress(text);
  if (address) return address;
  throw new RocupError(`\`${withoutPassword(text)}\` is not valid for ${name}`, {
    hints: ["write an https address", ESCAPE_ADVICE],
  });
}

function escapeLogin(address: string): string | undefined {
  const [, scheme, before, after = ""] = /^(\w+:\/\/)(.*)@(.*)$/s.exec(address) ?? [];
  if (before === undefined) return address;
  const url = URL.parse(address);
  if (url?.pathname.includes("@") && !/[?#]/.test(before)) {
    // The last `@` may belong to the path: what is on each side of it has to tell.
    const hasLogin = url.username !== "";
    const hostBefore = CLEAR_HOST.test(url.hostname);
    const hostAfter = CLEAR_HOST.test(after);
    if (!hasLogin && (hostBefore || !hostAfter) && (url.port === "" || !hostAfter)) return address;
    if (hostBefore === hostAfter) return undefined;
    if (hostBefore) return `${scheme}${url.username}:${url.password}@${url.host}${url.pathname}`;
  }
  const [name = "", ...password] = before.split(":");
  const parts = password.length > 0 ? [name, password.join(":")] : [name];
  return `${scheme}${parts.map((part) => encodeURIComponent(percentDecode(part))).join(":")}@${after}`;
}
