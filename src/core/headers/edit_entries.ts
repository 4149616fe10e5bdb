/**
 * Changes to a header's entries, to `.roc-version` or to a line, as data that can be shown, applied and reversed. All
 * pure.
 */
import { sameBytes } from "../../system/base/bytes.ts";
import { type Change, decodeText, lineEnd, splitLines } from "../../system/base/text.ts";
import { appendEntry, prependEntry, removeEntry, removePin, setPin } from "./edit_pin.ts";
import { type Header, parseHeader } from "./header.ts";
import { stringValue, tokenize } from "./tokens.ts";
import { isVersionFile, versionLines, withVersion } from "./version_file.ts";

export type EntryChange = PinChange | DependencyChange | LineChange;

export type DependencyChange = AddedDependency | ReplacedDependency | RemovedDependency;

/** Sets the pin in a header or a `.roc-version`. `from` is undefined to add a pin, and `to` to remove one. */
export interface PinChange {
  kind: "pin";
  file: string;
  from: string | undefined;
  to: string | undefined;
}

export interface AddedDependency {
  kind: "add";
  file: string;
  name: string;
  to: string;
  isPlatform: boolean;
  /** The file has no header, and gets that of an app with a `main!`. */
  isNewHeader: boolean;
}

export interface ReplacedDependency {
  kind: "replace";
  file: string;
  name: string;
  from: string;
  to: string;
  /** Set if the user did not ask for this change, and it is made because another package requires it. */
  why?: string;
  /** The user named this very version, so it must not be raised to satisfy another package. */
  isRequested?: boolean;
}

export interface RemovedDependency {
  kind: "remove";
  file: string;
  name: string;
  from: string;
  isPlatform: boolean;
  /** The other edits that restore the header to its form before the entry was added. */
  restore?: Change;
}

/** Replaces a whole line of any other text file. */
export interface LineChange {
  kind: "line";
  file: string;
  line: number;
  from: string;
  to: string;
}

export function isDependencyChange(change: EntryChange): change is DependencyChange {
  return change.kind !== "pin" && change.kind !== "line";
}

/** A file's bytes, or undefined if the file does not exist. */
export type Contents = Uint8Array | undefined;

export function reverseChanges(changes: EntryChange[]): EntryChange[] {
  return changes.map(reverse).reverse();
}

function reverse(change: EntryChange): EntryChange {
  const { file } = change;
  switch (change.kind) {
    case "add":
      return { kind: "remove", file, name: change.name, from: change.to, isPlatform: change.isPlatform };
    case "remove":
      return {
        kind: "add",
        file,
        name: change.name,
        to: change.from,
        isPlatform: change.isPlatform,
        isNewHeader: false,
      };
    case "pin":
      return { kind: "pin", file, from: change.to, to: change.from };
    default:
      return { ...change, from: change.to, to: change.from };
  }
}

/** Changes no other byte. An entry that no longer holds `from` is someone else's edit, and is left as it is. */
export function editEntries(contents: Contents, changes: EntryChange[]): Contents {
  return changes.reduce((bytes, change) => {
    if (change.kind === "pin" && isVersionFile(change.file)) return editVersionFile(bytes, change);
    return bytes && (change.kind === "line" ? editLine(bytes, change) : editHeader(bytes, change));
  }, contents);
}

/** Whether the entry still holds what the change expects to find there. */
export function isApplicable(contents: Contents, change: EntryChange): boolean {
  if (change.kind !== "pin") return !sameBytes(contents, editEntries(contents, [change]));
  const { text } = decodeText(contents ?? new Uint8Array());
  return (isVersionFile(change.file) ? versionLines(text)[0]?.text : pinText(parseHeader(text))) === change.from;
}

/** Only the part that differs is written, so that bytes which are not valid text stay as they are. */
function editLine(contents: Uint8Array, { line, from, to }: LineChange): Uint8Array {
  const saved = decodeText(contents);
  const found = splitLines(saved.text)[line - 1];
  if (!found || found.text !== from) return contents;
  const [before = [], after = []] = [from, to].map((text) => text.split(/([^\x00-\x7f]+)/));
  if (before.length !== after.length) {
    return saved.edit([{ start: found.start, end: found.start + from.length, insert: to }]);
  }
  let end = found.start;
  return saved.edit(before.flatMap((piece, at) => {
    end += piece.length;
    return piece === after[at] ? [] : [{ start: end - piece.length, end, insert: after[at] ?? "" }];
  }));
}

function editVersionFile(contents: Contents, { from, to }: PinChange): Contents {
  const saved = decodeText(contents ?? new Uint8Array());
  if (versionLines(saved.text)[0]?.text !== from) return contents;
  // An empty `.roc-version` is an error, so removing the pin deletes the file.
  return to === undefined ? undefined : withVersion(saved, to);
}

function editHeader(contents: Uint8Array, change: PinChange | DependencyChange): Uint8Array {
  const saved = decodeText(contents);
  const { text } = saved;
  const header = parseHeader(text);
  if (header.mistake) return saved.edit(changeInBrokenHeader(text, change));
  if (change.kind === "pin") return saved.edit(changePin(text, header, change));
  if (change.kind === "add") return saved.edit(addDependency(text, header, change));
  if (change.kind === "replace") return saved.edit(replaceDependency(header, change));
  const removal = removeDependency(text, header, change);
  const edited = saved.edit(removal);
  return change.restore && removal.length > 0 ? decodeText(edited).edit([change.restore]) : edited;
}

export function pinText({ pin }: Header): string | undefined {
  return pin && "text" in pin ? pin.text : undefined;
}

function changePin(text: string, header: Header, { from, to }: PinChange): Change[] {
  if (pinText(header) !== from) return [];
  if (!header.record) return to === undefined ? [] : newRecord(header, `roc: ${quoted(to)}`);
  return to === undefined ? removePin(text, header.record) : setPin(text, header.record, to);
}

function removeDependency(text: string, { record }: Header, { name, from }: RemovedDependency): Change[] {
  const field = record?.fields.find((each) => each.name.text === name && stringValue(each.value) === from);
  return record && field ? removeEntry(text, record, field) : [];
}

function replaceDependency({ dependencies, sourceTokens }: Header, { name, from, to }: ReplacedDependency): Change[] {
  // If the user has renamed the entry meanwhile, it is found by its value.
  const isRenamed = !dependencies.some((each) => each.name === name);
  const index = dependencies.findIndex((each) => (isRenamed || each.name === name) && each.source === from);
  const token = sourceTokens[index];
  return token ? [{ start: token.start, end: token.end, insert: quoted(to) }] : [];
}

function addDependency(text: string, header: Header, { name, to, isPlatform, isNewHeader }: AddedDependency): Change[] {
  const { record, dependencies } = header;
  if (dependencies.some((each) => each.name === name)) return [];
  const entry = `${name}: ${isPlatform ? "platform " : ""}${quoted(to)}`;
  if (header.kind === "none") return isNewHeader ? [newHeader(text, entry)] : [];
  return record ? (isPlatform ? prependEntry : appendEntry)(text, record, entry) : newRecord(header, entry);
}

/** The header is inserted after any `#!` line, which has to stay the first line of the file. */
function newHeader(text: string, entry: string): Change {
  const header = `app [main!] ${recordText([entry], lineEnd(text))}`;
  const at = /^#!.*(\r\n?|\n)/.exec(text)?.[0].length ?? 0;
  return { start: at, end: at, insert: header + lineEnd(text).repeat(2) };
}

/** The braces of a new app's header. URLs are long, so each entry gets a line. `roc fmt` leaves this form alone. */
export function recordText(entries: string[], newline = "\n"): string {
  return ["{", ...entries.map((entry) => `\t${entry},`), "}"].join(newline);
}

function newRecord({ recordMissingAt: at }: Header, entry: string): Change[] {
  return at === undefined ? [] : [{ start: at, end: at, insert: ` { ${entry} }` }];
}

/** A header that was saved half-edited during a trial still has the entry's own tokens, and gets its value back. */
function changeInBrokenHeader(text: string, change: PinChange | DependencyChange): Change[] {
  if (change.kind === "add" || change.kind === "remove") return [];
  const { from, to } = change;
  const name = change.kind === "pin" ? "roc" : change.name;
  if (from === undefined || to === undefined) return [];
  const tokens = tokenize(text);
  let entry = "";
  for (let token = tokens.next(); token.kind !== "end" && token.text !== "="; token = tokens.next()) {
    if (tokens.peek().text === ":") entry = token.text;
    if (entry === name && token.text === quoted(from)) {
      return [{ start: token.start, end: token.end, insert: quoted(to) }];
    }
  }
  return [];
}

export function quoted(text: string): string {
  return `"${text.replace(/["\\$]/g, "\\$&")}"`;
}
