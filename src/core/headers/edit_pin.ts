/** Works out the smallest change to a header that adds or removes an entry, or sets its `roc:`. */
import { type Change, lineEnd } from "../../system/base/text.ts";
import type { DependencyRecord, Field } from "./header.ts";

export function setPin(text: string, record: DependencyRecord, version: string): Change[] {
  const [pin, ...repeated] = record.fields.filter((field) => field.isPin);
  if (!pin) return appendEntry(text, record, `roc: "${version}"`);
  const replacement = { start: pin.value.start, end: pin.value.end, insert: `"${version}"` };
  return [replacement, ...repeated.map((field) => removeField(text, record, field))];
}

const insertAt = (at: number, insert: string): Change => ({ start: at, end: at, insert });

/** `roc fmt` moves a platform to the front, so that is where one is added. */
export function prependEntry(text: string, record: DependencyRecord, entry: string): Change[] {
  const { open, fields: [first] } = record;
  if (!first) return appendEntry(text, record, entry);
  const indent = indentBefore(text, first.name.start);
  if (indent === undefined) return [insertAt(first.name.start, `${entry}, `)];
  // Above any comment on the first entry, and below one on the brace.
  const endOfLine = open.end + text.slice(open.end).search(/[\r\n]/);
  return [insertAt(endOfLine, `${lineEnd(text.slice(endOfLine))}${indent}${entry},`)];
}

export function appendEntry(text: string, { open, fields, close }: DependencyRecord, entry: string): Change[] {
  const last = fields.at(-1);
  const closeIndent = indentBefore(text, close.start);
  if (!last && closeIndent !== undefined) {
    const newline = lineEnd(text.slice(open.end));
    return [insertAt(close.start - closeIndent.length, `${closeIndent}\t${entry},${newline}`)];
  }
  // A `{}` at the start of a line means that the header has one item per line, so the new entry gets its own line too.
  const openIndent = indentBefore(text, open.start);
  if (!last && openIndent !== undefined && open.end === close.start) {
    const newline = lineEnd(text);
    return [insertAt(open.end, `${newline}${openIndent}\t${entry},${newline}${openIndent}`)];
  }
  if (!last) return [insertAt(open.end, open.end === close.start ? ` ${entry} ` : ` ${entry}`)];
  const end = (last.comma ?? last.value).end;
  const indent = indentBefore(text, last.name.start);
  if (indent === undefined || last.value.line === close.line) {
    return [insertAt(end, last.comma ? ` ${entry},` : `, ${entry}`)];
  }
  // One entry to a line: the new line goes after any comment on the last one.
  const endOfLine = end + text.slice(end).search(/[\r\n]/);
  if (endOfLine < end || endOfLine > close.start) return [insertAt(end, ` ${entry},`)];
  const line = insertAt(endOfLine, lineEnd(text.slice(end)) + indent + entry + (last.comma ? "," : ""));
  return last.comma ? [line] : [insertAt(end, ","), line];
}

export function removePin(text: string, record: DependencyRecord): Change[] {
  return removeFields(text, record, record.fields.filter((field) => field.isPin));
}

function removeFields(text: string, record: DependencyRecord, leaving: Field[]): Change[] {
  const { open, fields, close } = record;
  const [only] = leaving;
  const commaBefore = fields.at(-2)?.comma;
  // A last entry with no comma of its own takes the one before it along, which undoes `appendEntry` exactly.
  if (only && leaving.length === 1 && !only.comma && commaBefore) {
    return [{ start: commaBefore.start, end: commaBefore.end, insert: "" }, removeField(text, record, only)];
  }
  const isAlone = only && fields.length === 1 && text.slice(open.end, only.name.start) === " " &&
    text.slice(only.value.end, close.start) === " ";
  // When the only entry of a multi-line block is removed, the braces become `{}`, as `roc fmt` would write them.
  const isAloneInBlock = only && fields.length === 1 && indentBefore(text, open.start) !== undefined &&
    `${text.slice(open.end, only.name.start)}${text.slice((only.comma ?? only.value).end, close.start)}`.trim() === "";
  if (isAlone || isAloneInBlock) return [{ start: open.end, end: close.start, insert: "" }];
  return leaving.map((field) => removeField(text, record, field));
}

/** The reverse of `appendEntry` and `prependEntry`. The comment at the end of the entry's line goes with it. */
export function removeEntry(text: string, record: DependencyRecord, field: Field): Change[] {
  const [first, second] = record.fields;
  const sharesLine = field === first && second && indentBefore(text, field.name.start) === undefined &&
    text.slice(field.comma?.end, second.name.start).trim() === "";
  if (sharesLine) return [{ start: field.name.start, end: second.name.start, insert: "" }];
  return removeFields(text, record, [field]);
}

/** Removes the entry, the space before it and its trailing comment. If that empties its line, the line goes too. */
function removeField(text: string, { fields }: DependencyRecord, field: Field): Change {
  const { name, value, comma } = field;
  const last = comma ?? value;
  // A comment after several entries may be about any of them.
  const sharesLine = fields.some((other) => other !== field && other.value.line === last.line);
  const comment = sharesLine ? undefined : /^[ \t]*#[^\r\n]*/.exec(text.slice(last.end))?.[0];
  const end = last.end + (comment?.length ?? 0);
  let start = name.start;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  if (indentBefore(text, name.start) !== undefined && /[\r\n]/.test(text.charAt(end))) {
    start -= text.startsWith("\r\n", start - 2) ? 2 : 1;
  }
  return { start, end, insert: "" };
}

/** The white space before a token that is the first on its line. */
function indentBefore(text: string, at: number): string | undefined {
  const before = text.slice(Math.max(text.lastIndexOf("\n", at), text.lastIndexOf("\r", at)) + 1, at);
  return before.trim() === "" ? before : undefined;
}
