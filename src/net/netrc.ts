/** Logins in the netrc file, which curl, git and Go read too. */
import { latin1Text, utf8Bytes } from "../base/bytes.ts";
import { failedTo } from "../base/errors.ts";
import { isUnusable } from "../base/expected_errors.ts";
import { exists, readSmallText } from "../host/files/read.ts";
import { expandHome } from "../host/folders.ts";
import { type Host, isWindows, perHost } from "../host/host.ts";
import { path } from "../host/paths.ts";
import { variable } from "../host/variables.ts";

export interface NetrcEntry {
  machine: string;
  login?: string;
  password?: string;
}

export function netrcFile(host: Host): string {
  const { home } = host.folders;
  const named = variable(host.env, "NETRC");
  if (named) return path.resolve(host.cwd, expandHome(named, home));
  const [usual, onWindows] = [path.join(home, ".netrc"), path.join(home, "_netrc")];
  return isWindows(host) && !exists(usual) ? onWindows : usual;
}

/** GitHub's own hosts take a token instead. */
export function netrcLogin(host: Host, url: URL): { authorization: string; file: string } | undefined {
  if (url.protocol !== "https:" || /^(api\.)?github\.com$/.test(url.hostname)) return undefined;
  const usable = entriesOf(host).filter(({ password }) => password !== undefined);
  const [entry] = [url.host, url.hostname].flatMap((name) => usable.filter(({ machine }) => machine === name));
  if (!entry) return undefined;
  const login = latin1Text(utf8Bytes(`${entry.login ?? ""}:${entry.password}`));
  return { authorization: `Basic ${btoa(login)}`, file: netrcFile(host) };
}

const entriesOf = perHost((host): NetrcEntry[] => {
  const file = netrcFile(host);
  try {
    return parseNetrc(readSmallText(file)?.text ?? "");
  } catch (error) {
    if (!isUnusable(error)) throw error;
    const problem = failedTo(`use the logins in ${file}`, error);
    host.log.warn(problem.message, problem);
    return [];
  }
});

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

/** The `default` entry is left out: it would go to any host that a project names. */
export function parseNetrc(text: string): NetrcEntry[] {
  const entries: NetrcEntry[] = [];
  let entry: NetrcEntry | undefined;
  let rest = text.replace(/\r\n?/g, "\n");
  function nextWord(): string | undefined {
    const [all = "", quoted, bare] = /^\s*(?:"((?:[^"\\\n]|\\.)*)"(?!\S)|(\S+))/.exec(rest) ?? [];
    rest = rest.slice(all.length);
    return quoted?.replace(/\\(.)/g, (_, character) => ESCAPES[character] ?? character) ?? bare;
  }
  for (let word = nextWord(); word !== undefined; word = nextWord()) {
    const keyword = word.toLowerCase();
    // A comment starts only where a keyword could, so a password may begin with `#`.
    if (keyword.startsWith("#")) rest = rest.replace(/^.*/, "");
    else if (keyword === "macdef") rest = rest.replace(/^[^]*?(\n[ \t]*\n|$)/, "");
    else if (keyword === "default") entry = undefined;
    else if (keyword === "account") nextWord();
    else if (keyword === "machine") {
      entry = { machine: nextWord()?.toLowerCase() ?? "" };
      entries.push(entry);
    } else if (keyword === "login" || keyword === "password") {
      const value = nextWord();
      if (entry) entry[keyword] = value;
    }
  }
  return entries;
}
