/** Changes to a header's entries, to `.roc-version` or to a line, as data that can be shown, applied and reversed. All pure. */
import { type Change, decodeText, lineEnd, splitLines } from "../../system/base/text.ts";
import { appendEntry, prependEntry, removeEntry, removePin, setPin } from "./edit_pin.ts";
import { type Header, parseHeader } from "./header.ts";
import { stringValue, tokenize } from "./tokens.ts";
import { isVersionFile, versionLines, withVersion } from "./version_file.ts";

export interface EntryChange {
  file: string;
  /** A dependency's name; left out for the pin. */
  name?: string;
  /** What the entry holds before and after; left out where there is no entry. */
  from?: string;
  to?: string;
  /** A new dependency is a platform. */
  isPlatform?: boolean;
  /** The file has no header, and gets that of an app with a `main!`. */
  isNewHeader?: boolean;
  /** After a removal: what is still to change for the header to be as it was before the entry was added. */
  restore?: Change;
  /** Set for any other text file. `from` and `to` are then the whole of this line. */
  line?: number;
}

/** A file's bytes, or undefined for no file. */
export type Contents = Uint8Array | undefined;

export function reverseChanges(changes: EntryChange[]): EntryChange[] {
  return changes.map((change) => ({ ...change, from: change.to, to: change.from })).reverse();
}

/** Changes no other byte. An entry that no longer holds `from` is someone else's edit, and is left as it is. */
export function editEntries(contents: Contents, changes: EntryChange[]): Contents {
  return changes.reduce((bytes, change) => {
    if (isVersionFile(change.file)) return editVersionFile(bytes, change);
    return bytes && (change.line === undefined ? editHeader : editLine)(bytes, change);
  }, contents);
}

/** Only the part that differs is written, so that bytes which are not valid text stay as they are. */
function editLine(contents: Uint8Array, { line = 0, from, to }: EntryChange): Uint8Array {
  const saved = decodeText(contents);
  const found = splitLines(saved.text)[line - 1];
  if (!found || found.text !== from || to === undefined) return contents;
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

function editVersionFile(contents: Contents, { from, to }: EntryChange): Contents {
  const saved = decodeText(contents ?? new Uint8Array());
  if (versionLines(saved.text)[0]?.text !== from) return contents;
  // A `.roc-version` that names nothing is an error, so the file goes with its pin.
  return to === undefined ? undefined : withVersion(saved, to);
}

function editHeader(contents: Uint8Array, change: EntryChange): Uint8Array {
  const saved = decodeText(contents);
  const header = parseHeader(saved.text);
  if (header.mistake) return saved.edit(changeInBrokenHeader(saved.text, change));
  const changes = (change.name === undefined ? changePin : changeDependency)(saved.text, header, change);
  const edited = saved.edit(changes);
  return change.restore && change.to === undefined && changes.length > 0
    ? decodeText(edited).edit([change.restore])
    : edited;
}

export function pinText({ pin }: Header): string | undefined {
  return pin && "text" in pin ? pin.text : undefined;
}

function changePin(text: string, header: Header, { from, to }: EntryChange): Change[] {
  if (pinText(header) !== from) return [];
  if (!header.record) return to === undefined ? [] : newRecord(header, `roc: ${quoted(to)}`);
  return to === undefined ? removePin(text, header.record) : setPin(text, header.record, to);
}

function changeDependency(text: string, header: Header, change: EntryChange): Change[] {
  const { name, from, to, isPlatform, isNewHeader } = change;
  const { record } = header;
  if (to === undefined) {
    const field = record?.fields.find((each) => each.name.text === name && stringValue(each.value) === from);
    return record && field ? removeEntry(text, record, field) : [];
  }
  // An entry that was renamed meanwhile is still known by what it holds.
  const isRenamed = from !== undefined && !header.dependencies.some((each) => each.name === name);
  const index = header.dependencies.findIndex((each) =>
    (isRenamed || each.name === name) && (from ?? each.source) === each.source
  );
  const token = header.sourceTokens[index];
  if (from !== undefined) return token ? [{ start: token.start, end: token.end, insert: quoted(to) }] : [];
  if (token) return [];
  const entry = `${name}: ${isPlatform ? "platform " : ""}${quoted(to)}`;
  if (header.kind === "none") return isNewHeader ? [newHeader(text, `app [main!] { ${entry} }`)] : [];
  return record ? (isPlatform ? prependEntry : appendEntry)(text, record, entry) : newRecord(header, entry);
}

/** It goes after any `#!` line, which works only as the first. */
function newHeader(text: string, header: string): Change {
  const at = /^#!.*(\r\n?|\n)/.exec(text)?.[0].length ?? 0;
  return { start: at, end: at, insert: header + lineEnd(text).repeat(2) };
}

function newRecord({ recordMissingAt: at }: Header, entry: string): Change[] {
  return at === undefined ? [] : [{ start: at, end: at, insert: ` { ${entry} }` }];
}

/** A header that was saved half-edited during a trial still has the entry's own tokens, and gets its value back. */
function changeInBrokenHeader(text: string, { name = "roc", from, to }: EntryChange): Change[] {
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
