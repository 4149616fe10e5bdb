/**
 * Finds one machine's credentials in the text of a netrc file.
 *
 * Nothing in the format marks the end of an entry, so a small mistake joins two entries and gives one host the
 * password of the next. Two checks prevent that. The entry must be well formed, which catches the mistakes that fool
 * curl too. Then curl must arrive at the same password, which catches text that programs read in different ways.
 *
 * A problem is only a kind and a line number. Any word of a malformed file may be a secret, so none is passed on.
 */
import { type Line, splitLines } from "../base/text.ts";
import { asciiLowerCase, curlWouldSend, unescapeQuoted } from "./netrc_curl.ts";

export type NetrcProblemKind =
  | "missing value"
  | "comment as value"
  | "bad quotes"
  | "repeated field"
  | "commented machine"
  | "no password"
  | "no login"
  | "inside macro"
  | "nul byte"
  | "ambiguous comment"
  | "ambiguous macro"
  | "keyword as value"
  | "early default"
  | "ambiguous entry";

export interface NetrcProblem {
  kind: NetrcProblemKind;
  line: number;
}

export type NetrcLookup =
  | { kind: "found"; login: string; password: string }
  | { kind: "skipped"; problem: NetrcProblem }
  | { kind: "absent" };

/** `machine` is in lower case. The `default` entry is never used: it would go to any host that a project names. */
export function lookUpMachine(text: string, machine: string): NetrcLookup {
  const lines = splitLines(text);
  const { entries, suspects } = parseEntries(splitWords(lines));
  const named = entries.filter((entry) => entry.machine === machine);
  const entry = named.find(({ login, password, problem }) => (login ?? password ?? problem) !== undefined);
  if (!entry) {
    const line = named[0]?.line ?? lineInsideMacro(lines, entries, machine);
    return line ? skipped({ kind: named[0] ? "no password" : "inside macro", line }) : { kind: "absent" };
  }
  const { login = "", password, problem } = entry;
  if (problem) return skipped(problem);
  if (password === undefined || login + password === "") return skipped({ kind: "no password", line: entry.line });
  // curl drops or joins parts of the lines that have a NUL byte, differently in each version.
  const binary = lines.find((line) => line.text.includes("\0"));
  if (binary) return skipped({ kind: "nul byte", line: binary.number });
  if (curlWouldSend(text, machine, password)) return { kind: "found", login, password };
  if (entry.login === undefined) return skipped({ kind: "no login", line: entry.line });

  // Most of the suspicious lines are harmless. Report the last one that still changes curl's answer when the lines
  // above it are removed.
  const culprit = suspects.filter(({ line }) => line <= entry.lastLine).findLast(({ line }) => {
    const start = lines[Math.min(line, entry.line) - 1]?.start;
    return !curlWouldSend(text.slice(start), machine, password);
  });
  return skipped(culprit ?? { kind: "ambiguous entry", line: entry.line });
}

function skipped(problem: NetrcProblem): NetrcLookup {
  return { kind: "skipped", problem };
}

/** Finds an entry that a macro has swallowed, because no empty line ended the macro. */
function lineInsideMacro(lines: Line[], entries: Entry[], machine: string): number | undefined {
  const bodies = entries.filter(({ isMacro }) => isMacro).flatMap(({ line, lastLine }) => lines.slice(line, lastLine));
  return bodies.find(({ text }) => /^\s*machine\s+(\S+)/.exec(asciiLowerCase(text))?.[1] === machine)?.number;
}

const KEYWORDS = ["machine", "default", "macdef", "login", "password", "account"] as const;
type Keyword = typeof KEYWORDS[number];

function asKeyword(text: string): Keyword | undefined {
  const lowerCase = asciiLowerCase(text);
  return KEYWORDS.find((keyword) => keyword === lowerCase);
}

interface Word {
  /** A `blank` stands for a line that is empty or has only spaces. */
  kind: "bare" | "quoted" | "bad quotes" | "line comment" | "trailing comment" | "blank";
  text: string;
  line: number;
  keyword?: Keyword;
}

function splitWords(lines: Line[]): Word[] {
  return lines.flatMap(({ text, number: line }): Word[] => {
    const matches = [...text.matchAll(/(#[^]*)|"((?:[^"\\]|\\[^])*)"(?![^ \t])|[^ \t]+/g)];
    if (matches.length === 0) return [{ kind: "blank", text, line }];
    return matches.map(([text, comment, quoted], index) => {
      if (comment) return { kind: index === 0 ? "line comment" : "trailing comment", text, line };
      if (quoted !== undefined) return { kind: "quoted", text: unescapeQuoted(quoted), line };
      return text.startsWith('"')
        ? { kind: "bad quotes", text, line }
        : { kind: "bare", text, line, keyword: asKeyword(text) };
    });
  });
}

/** The text from one `machine`, `default` or `macdef` keyword to the next. */
interface Entry {
  line: number;
  lastLine: number;
  isMacro?: boolean;
  machine?: string;
  login?: string;
  password?: string;
  /** The line of a commented-out `machine` that follows this entry's login or password. */
  commentedMachine?: number;
  /** The first mistake in the entry. */
  problem?: NetrcProblem;
}

/** A comment with `machine NAME` and no password, whose entry may therefore go on below it. */
const COMMENTED_MACHINE = /^[#\s]*machine\s+\S+(\s+(login|account)\s+\S+)*\s*(#.*)?$/i;

/** `suspects` are the places that curl may read differently, in file order. They only serve to explain a veto. */
function parseEntries(words: Word[]): { entries: Entry[]; suspects: NetrcProblem[] } {
  const entries: Entry[] = [];
  const suspects: NetrcProblem[] = [];
  let entry: Entry = { line: 1, lastLine: 1 };

  function reject(kind: NetrcProblemKind, line: number): void {
    entry.problem ??= { kind, line };
    suspects.push({ kind, line });
  }

  function setField(field: "login" | "password", value: string, line: number): void {
    if (entry.commentedMachine) reject("commented machine", entry.commentedMachine);
    else if ((entry[field] ?? value) !== value) reject("repeated field", line);
    entry[field] = value;
  }

  for (let index = 0; index < words.length; index++) {
    const { kind, text, line, keyword } = words[index] as Word;
    if (keyword === "machine" || keyword === "default" || keyword === "macdef") {
      entry = { line, lastLine: line, isMacro: keyword === "macdef" };
      entries.push(entry);
    }
    if (kind === "bad quotes") suspects.push({ kind, line });
    else if (kind === "trailing comment" && text.split(/[ \t]+/).some((word) => asKeyword(word) ?? word[0] === '"')) {
      suspects.push({ kind: "ambiguous comment", line });
    } else if ((kind === "line comment" || kind === "trailing comment") && COMMENTED_MACHINE.test(text)) {
      // Directly below a `machine` line, such a comment is an earlier name of the same entry.
      if ((entry.login ?? entry.password) !== undefined) entry.commentedMachine = line;
    } else if (keyword === "default") suspects.push({ kind: "early default", line });
    else if (keyword === "macdef") {
      suspects.push({ kind: "ambiguous macro", line });
      while (words[index + 1] && words[index + 1]?.kind !== "blank") index++;
    } else if (keyword) {
      const valueIndex = findValue(words, index);
      if (typeof valueIndex === "string") reject(valueIndex, line);
      else {
        index = valueIndex;
        const value = words[index] as Word;
        if (value.kind === "bad quotes") reject("bad quotes", value.line);
        if (/^(machine|default|macdef)$/i.test(value.text)) suspects.push({ kind: "keyword as value", line });
        if (keyword === "machine") entry.machine = asciiLowerCase(value.text);
        else if (keyword !== "account") setField(keyword, value.text, line);
      }
    }
    if (!entry.isMacro || keyword === "macdef") entry.lastLine = words[index]?.line ?? line;
  }
  return { entries, suspects };
}

/**
 * Returns the index of the value of the keyword at `index`, or the reason why it has none.
 *
 * A keyword can be a value, as in `login default password x`. It is taken for one only if it is on the same line and
 * has no value of its own. So the login is missing in `login password x`, which an unset variable produces.
 */
function findValue(words: Word[], index: number): number | NetrcProblemKind {
  const valueIndex = nextWordIndex(words, index);
  const value = words[valueIndex];
  const isOnSameLine = value?.line === words[index]?.line;
  if (value && !value.keyword) return valueIndex;
  if (words[index + 1]?.kind === "trailing comment") return "comment as value";
  const following = words[nextWordIndex(words, valueIndex)];
  return isOnSameLine && (!following || following.keyword) ? valueIndex : "missing value";
}

/** Skips comments and blank lines. */
function nextWordIndex(words: Word[], index: number): number {
  let next = index + 1;
  while (["line comment", "trailing comment", "blank"].includes(words[next]?.kind ?? "")) next++;
  return next;
}
