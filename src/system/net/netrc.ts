/** Logins in the netrc file, which curl, git and Go read too. */
import { latin1Text, utf8Bytes } from "../base/bytes.ts";
import { failedTo } from "../base/errors.ts";
import { isUnusable } from "../base/expected_errors.ts";
import { exists, readSmallText } from "../host/files/read.ts";
import { expandHome } from "../host/folders.ts";
import { type Host, isWindows, perHost } from "../host/host.ts";
import { path } from "../host/paths.ts";
import { variable } from "../host/variables.ts";
import { lookUpMachine, type NetrcLookup, type NetrcProblemKind } from "./netrc_parser.ts";

export function netrcFile(host: Host): string {
  const { home } = host.folders;
  const named = variable(host.env, "NETRC");
  if (named) return path.resolve(host.cwd, expandHome(named, home));
  const [usual, onWindows] = [path.join(home, ".netrc"), path.join(home, "_netrc")];
  return isWindows(host) && !exists(usual) ? onWindows : usual;
}

export function netrcLogin(host: Host, url: URL): { authorization: string; file: string } | undefined {
  for (const machine of machinesFor(url)) {
    const lookup = lookUp(host, machine);
    if (lookup.kind !== "found") continue;
    const login = latin1Text(utf8Bytes(`${lookup.login}:${lookup.password}`));
    return { authorization: `Basic ${btoa(login)}`, file: netrcFile(host) };
  }
  return undefined;
}

/** Where to fix the file, as `FILE:LINE`, if an entry for this URL was skipped. */
export function netrcProblemLocation(host: Host, url: URL): string | undefined {
  const lookup = machinesFor(url).map((machine) => lookupsOf(host).get(machine)).find((each) =>
    each?.kind === "skipped"
  );
  return lookup && `${netrcFile(host)}:${lookup.problem.line}`;
}

/** The machine names that serve a URL, most specific first. GitHub's own hosts take a token instead. */
function machinesFor(url: URL): string[] {
  if (url.protocol !== "https:" || /^(api\.)?github\.com$/.test(url.hostname)) return [];
  return [url.host, url.hostname];
}

const lookupsOf = perHost(() => new Map<string, NetrcLookup>());

/** Warns once about a skipped entry. A hint on a 401 is not enough, since many servers hide private files with a 404. */
function lookUp(host: Host, machine: string): NetrcLookup {
  const cached = lookupsOf(host).get(machine);
  if (cached) return cached;
  const lookup = lookUpMachine(textOf(host), machine);
  lookupsOf(host).set(machine, lookup);
  if (lookup.kind === "skipped") {
    const { kind, line } = lookup.problem;
    const [cause, fix] = PROBLEMS[kind];
    host.log.warn(`${netrcFile(host)}:${line}: skipped the entry for ${machine}: ${cause}`, { hints: [fix] });
  }
  return lookup;
}

const textOf = perHost((host): string => {
  const file = netrcFile(host);
  try {
    return readSmallText(file)?.text ?? "";
  } catch (error) {
    if (!isUnusable(error)) throw error;
    const problem = failedTo(`use the logins in ${file}`, error);
    host.log.warn(problem.message, problem);
    return "";
  }
});

const PROBLEMS: Record<NetrcProblemKind, [cause: string, fix: string]> = {
  "missing value": [
    "a keyword on this line has no value",
    "add the value, or remove the keyword; if a script writes the file, check that its variables are set",
  ],
  "comment as value": [
    "a keyword on this line is followed by `#`, which starts a comment",
    "add the value; if it starts with `#`, put it in double quotes",
  ],
  "bad quotes": [
    "a quoted value on this line is not closed, or has text after its closing quote",
    'put the whole value in double quotes, and write each `"` or `\\` inside it as `\\"` or `\\\\`',
  ],
  "repeated field": [
    "this line gives it a second login or password, which may belong to another host",
    "remove the extra value, or start its entry with `machine HOST`",
  ],
  "commented machine": [
    "this `machine` line is commented out, but the login or password below it is not",
    "comment out every line of that entry, or remove the comment",
  ],
  "no password": ["it has no password", "add `password PASSWORD` to the entry, or remove the entry"],
  "no login": [
    "it has no login, and some versions of curl do not use such an entry",
    'add `login NAME` to the entry, or `login ""` if the server wants no name',
  ],
  "inside macro": ["it is part of the `macdef` above it", "end the macro with an empty line"],
  "nul byte": ["this line has a NUL byte, as if part of the file were UTF-16", "save the whole file as UTF-8"],
  "ambiguous comment": [
    "the comment on this line has a keyword or a quote, which some versions of curl do not ignore",
    "move the comment to a line of its own",
  ],
  "ambiguous macro": [
    "versions of curl disagree about where the macro on this line ends",
    "move the macro to the end of the file",
  ],
  "keyword as value": [
    "a value on this line is also a keyword, and some versions of curl read it as one",
    "move the entry with that value to the end of the file",
  ],
  "early default": [
    "the `default` entry on this line comes first and hides it",
    "move the `default` entry to the end of the file",
  ],
  "ambiguous entry": [
    "some versions of curl would not read the same password from it",
    "keep one entry for the host, at the top of the file: `machine HOST login NAME password PASSWORD`",
  ],
};
