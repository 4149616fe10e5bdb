/**
 * Reads and edits config.toml. Every setting fits on a line, so each line is parsed alone:
 * a mistake names its line and costs no other setting, and an edit leaves comments where they are.
 */
import { parse, TomlError } from "smol-toml";
import { utf8Bytes } from "../../base/bytes.ts";
import { failedTo, type RocupError } from "../../base/errors.ts";
import { isUnreadable, isUnusable, unless } from "../../base/expected_errors.ts";
import { isRecord } from "../../base/json.ts";
import { withoutPassword } from "../../base/passwords.ts";
import { type Change, decodeText, errorAt, type Line, lineEnd, splitLines } from "../../base/text.ts";
import { rewriteUserFile } from "../files/atomic.ts";
import { readSmallText, stat } from "../files/read.ts";
import { makeFolder, writeFile } from "../files/write.ts";
import { path } from "../paths.ts";
import { fileSystem, thisProcess } from "../runtime/runtime.ts";

const SETTINGS_HEADING = "# Written by `rocup config set`.";

export interface SettingsFile {
  entries: { key: string; text: string; line: number }[];
  problems: RocupError[];
}

export function readSettingsFile(file: string): SettingsFile {
  try {
    const saved = readSmallText(file);
    return saved ? parseSettings(saved.text, file) : { entries: [], problems: [] };
  } catch (error) {
    return { entries: [], problems: [failedTo("read the settings", error)] };
  }
}

export function parseSettings(text: string, file: string): SettingsFile {
  const result: SettingsFile = { entries: [], problems: [] };
  for (const { line, table, values } of scanLines(text)) {
    if (!values) {
      result.problems.push(errorAt({ file, line: line.number }, "this line is not valid TOML", [
        'write one setting to a line, with text in quotes: cache.max-size = "5 GB"',
        "a Windows path needs single quotes: mirror = 'D:\\roc'",
      ]));
    }
    for (const [key, value] of values ?? []) {
      result.entries.push({ key: table + key, text: String(value), line: line.number });
    }
  }
  return result;
}

/** Sets a key, or with no value takes it out. Returns whether the file changed. */
export function writeSetting(file: string, key: string, value: string | undefined): boolean {
  const saved = readSmallText(file) ?? decodeText(utf8Bytes(`${SETTINGS_HEADING}\n`));
  const changes = planEdit(saved.text, key, value);
  const contents = saved.edit(changes);
  // First, so that the password is never in a file that others can read.
  if (holdsPassword(decodeText(contents).text)) makePrivate(file);
  if (changes.length > 0) rewriteUserFile(file, contents);
  return changes.length > 0;
}

/** Whether the file holds a password that other users can read. On Windows the profile's folder keeps them out. */
export function exposesPassword(file: string): boolean {
  const mode = unless(isUnreadable, () => stat(file))?.mode ?? 0;
  if (thisProcess.os === "win32" || (mode & 0o044) === 0) return false;
  return holdsPassword(unless(isUnusable, () => readSmallText(file))?.text ?? "");
}

/** Comments and broken lines count too. */
function holdsPassword(text: string): boolean {
  return splitLines(text).some((line) => {
    const address = /https?:\/\/.*/is.exec(line.text)?.[0] ?? "";
    return withoutPassword(address) !== address;
  });
}

function makePrivate(file: string): void {
  if (thisProcess.os === "win32") return;
  const mode = stat(file)?.mode;
  if (mode !== undefined) return fileSystem.setPermissions(file, mode & 0o700);
  makeFolder(path.dirname(file));
  writeFile(file, `${SETTINGS_HEADING}\n`, { existing: "append", permissions: 0o600 });
}

/** Whether rocup created the file, and it shows no sign of having been edited by hand since. */
export function isAllRocups(file: string): boolean {
  const [first, ...rest] = splitLines(readSmallText(file)?.text ?? "").map(({ text }) => text);
  return first === SETTINGS_HEADING && rest.every((text) => /^[a-z.-]+ = [^#]+$/.test(text));
}

export function normalizeKey(written: string): string {
  return written.replace(/["'\s]/g, "").replaceAll("_", "-").toLowerCase();
}

interface ScannedLine {
  line: Line;
  /** The table that this line is in or opens, with a dot after it; empty at the top. */
  table: string;
  opensTable: boolean;
  /** Undefined when the line is not TOML. */
  values: [key: string, value: unknown][] | undefined;
}

function scanLines(text: string): ScannedLine[] {
  let table = "";
  return splitLines(text).map((line) => {
    // Text copied from a web page brings no-break spaces, which TOML does not take for white space.
    const content = line.text.replaceAll("\u00a0", " ").trim();
    const heading = /^\[([^[\]]+)\]\s*(#.*)?$/s.exec(content);
    if (heading) table = `${normalizeKey(heading[1] ?? "")}.`;
    return { line, table, opensTable: heading !== null, values: heading ? [] : parseLine(content) };
  });
}

function parseLine(text: string): ScannedLine["values"] {
  if (text === "" || text.startsWith("#")) return [];
  try {
    return flatten(parse(text.replace(/^([^=]*=\s*)(true|false)\b/i, (start) => start.toLowerCase())), "");
  } catch (error) {
    if (error instanceof TomlError) return undefined;
    throw error;
  }
}

function flatten(table: Record<string, unknown>, prefix: string): [string, unknown][] {
  return Object.entries(table).flatMap(([name, value]): [string, unknown][] => {
    const key = prefix + normalizeKey(name);
    if (isRecord(value) && !(value instanceof Date)) return flatten(value, `${key}.`);
    return [[key, Array.isArray(value) ? JSON.stringify(value) : value]];
  });
}

function planEdit(text: string, key: string, value: string | undefined): Change[] {
  const newline = lineEnd(text);
  const write = (name: string, content: unknown, comment = ""): string => {
    const bare = /^(true|false|0|[1-9]\d{0,14})$/.test(String(content));
    return `${name} = ${bare ? content : JSON.stringify(String(content))}${comment}${newline}`;
  };
  const lines = scanLines(text);
  // A line that does not parse is matched by the text before its `=`, so that setting the key fixes it.
  const holding = lines.filter(({ line, table, values }) =>
    (values?.map(([name]) => name) ?? [normalizeKey(line.text.split("=")[0] ?? "")])
      .some((name) => table + name === key)
  );
  if (holding.length > 0) {
    return holding.map(({ line, table, values }, index) => {
      const others = (values ?? []).filter(([name]) => table + name !== key).map((pair) => write(...pair));
      // In a line that does not parse, a `#` may be the middle of a password.
      const comment = !values && holdsPassword(line.text) ? "" : commentOf(line.text);
      const own = index === 0 && value !== undefined ? write(key.slice(table.length), value, comment) : "";
      return { start: line.start, end: line.next, insert: others.join("") + own };
    });
  }
  if (value === undefined) return [];
  const ownTable = lines.find(({ opensTable, table }) => opensTable && key.startsWith(table));
  const at = ownTable?.line.next ?? lines.find(({ opensTable }) => opensTable)?.line.start ?? text.length;
  const lineBreak = at > 0 && !/[\r\n]/.test(text.charAt(at - 1)) ? newline : "";
  return [{ start: at, end: at, insert: lineBreak + write(key.slice(ownTable?.table.length), value) }];
}

/** A line's comment, with the space before it. */
function commentOf(text: string): string {
  const hash = [...text.matchAll(/"(?:\\.|[^"\\])*"?|'[^']*'?|#/g)].find(([match]) => match === "#");
  return hash ? text.slice(text.slice(0, hash.index).trimEnd().length) : "";
}
