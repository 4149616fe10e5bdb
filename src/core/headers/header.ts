/**
 * Reads the dependencies and the compiler pin from a Roc header, in any of its forms:
 *
 *     app [main!] { pf: platform "URL", roc: "0.1.0" }
 *     package [Foo] { dep: "URL" }
 *     package [Foo]
 *     platform "name" requires { … } exposes [] packages { dep: "URL" } provides { … }
 *     app "name" packages { pf: "URL" } imports [] provides [main] to pf
 *     package "name" exposes [Foo] packages { dep: "URL" }
 */
import { withoutPassword } from "../../system/base/passwords.ts";
import { stringValue, type Token, tokenize, type Tokens } from "./tokens.ts";

/** What rocup reads from the top of a Roc file. */
export interface Header {
  /** `none` stands for modules, and for files with no header. */
  kind: "app" | "package" | "platform" | "none";
  /** The oldest forms, which no compiler that knows the `roc:` entry can read. */
  oldForm: boolean;
  dependencies: Dependency[];
  /** Where each dependency's source is written, in the same order. */
  sourceTokens: Token[];
  pin?: { text: string; line: number } | Mistake;
  /** The braces that hold the dependencies, for `pin` to edit. */
  record?: DependencyRecord;
  /** A package with no dependencies may leave the braces out. This is where they would go. */
  recordMissingAt?: number;
  /** The first thing wrong with the header. The rest holds what was read before it. */
  mistake?: Mistake;
  /** How much of the text it took to know all this. */
  length: number;
}

/** An entry of a header that names a package or a platform. */
export interface Dependency {
  name: string;
  /** A URL or a relative path, as written. */
  source: string;
  line: number;
}

export interface Mistake {
  why: string;
  line: number;
}

export interface DependencyRecord {
  open: Token;
  fields: Field[];
  close: Token;
}

export interface Field {
  name: Token;
  value: Token;
  comma?: Token;
  isPin: boolean;
  isPlatform: boolean;
}

class MistakeFound extends Error {
  constructor(readonly mistake: Mistake) {
    super(mistake.why);
  }
}

/**
 * Reads the header at the start of a Roc file's text. It never throws: a malformed header has a `mistake`.
 *
 * @example parseHeader('package [] { json: "../json/main.roc" }').dependencies
 */
export function parseHeader(text: string): Header {
  const header: Header = { kind: "none", oldForm: false, dependencies: [], sourceTokens: [], length: 0 };
  const tokens = tokenize(text);
  try {
    readHeader(tokens, header);
  } catch (error) {
    if (!(error instanceof MistakeFound)) throw error;
    header.mistake = error.mistake;
    header.pin ??= salvagePin(tokenize(text));
  }
  return { ...header, length: tokens.position() };
}

function readHeader(tokens: Tokens, header: Header): void {
  const kind = tokens.next().text;
  if (kind !== "app" && kind !== "package" && kind !== "platform") return;
  // In a file with no header, these words can be the names of values.
  if (["=", ":"].includes(tokens.peek().text)) return;
  header.kind = kind;

  if (kind !== "platform" && tokens.peek().text === "[") {
    skipBrackets(tokens);
    const end = tokens.position();
    if (kind === "app" || tokens.peek().text === "{") return readRecord(tokens, header);
    header.recordMissingAt = end;
    return;
  }
  const name = tokens.next();
  if (name.kind !== "string") {
    throw expected(kind === "platform" ? "a name in quotes" : `\`[\` after \`${kind}\``, name);
  }
  header.oldForm = kind !== "platform";
  while (["requires", "exposes", "imports", "provides"].includes(tokens.peek().text)) {
    tokens.next();
    do skipBrackets(tokens); while (CLOSING.has(tokens.peek().text));
  }
  const next = tokens.next();
  if (next.text === "packages") return readRecord(tokens, header);
  if (kind !== "app" || next.text !== "to") throw expected("`packages`", next);
  const platform = tokens.next();
  if (platform.kind === "string") addDependency(header, "platform", platform);
}

function readRecord(tokens: Tokens, header: Header): void {
  const open = tokens.next();
  if (open.text !== "{") throw expected("`{` and the packages", open);
  const fields: Field[] = [];
  while (tokens.peek().text !== "}") {
    const field = readField(tokens, header);
    fields.push(field);
    if (tokens.peek().text === ",") field.comma = tokens.next();
    else if (tokens.peek().text !== "}") throw expected("`,` or `}`", tokens.peek());
  }
  header.record = { open, fields, close: tokens.next() };
}

function readField(tokens: Tokens, header: Header): Field {
  const name = tokens.next();
  if (name.kind !== "word") throw expected("a package's name or `}`", name);
  const colon = tokens.next();
  if (colon.text !== ":") throw expected(`\`:\` after \`${name.text}\``, colon);
  const isPlatform = tokens.peek().text === "platform";
  if (isPlatform) tokens.next();
  const value = tokens.next();
  const isPin = name.text === "roc" && !isPlatform;

  if (isPin) {
    header.pin = header.pin ? { why: "the header has two `roc:` entries", line: name.line } : pinFrom(value);
  }
  // A bare word after `platform` names one that is built into the compiler.
  if (value.kind !== "string" && !(isPlatform && value.kind === "word")) throw expected("text in quotes", value);
  if (!isPin && value.kind === "string") addDependency(header, name.text, value);
  return { name, value, isPin, isPlatform };
}

function addDependency(header: Header, name: string, source: Token): void {
  header.dependencies.push({ name, source: stringValue(source), line: source.line });
  header.sourceTokens.push(source);
}

function pinFrom(value: Token): Header["pin"] {
  const { line } = value;
  return value.kind === "string"
    ? { text: stringValue(value), line }
    : { why: "`roc:` needs a version in quotes", line };
}

/** A mistake elsewhere must not change which compiler reports it. No header holds an `=` or an `import`. */
function salvagePin(tokens: Tokens): Header["pin"] {
  while (tokens.peek().kind !== "end" && !["=", "import"].includes(tokens.peek().text)) {
    if (tokens.next().text !== "roc" || tokens.peek().text !== ":") continue;
    tokens.next();
    // A capital starts a type, in an annotation below a header that was never closed.
    if (!/^(platform$|[A-Z])/.test(tokens.peek().text)) return pinFrom(tokens.next());
  }
  return undefined;
}

const CLOSING = new Map([["[", "]"], ["{", "}"], ["(", ")"]]);

function skipBrackets(tokens: Tokens): void {
  const awaited: string[] = [];
  do {
    const token = tokens.next();
    const closer = CLOSING.get(token.text);
    if (closer) awaited.push(closer);
    else if (awaited.length === 0) throw expected("`[` or `{`", token);
    else if (token.text === awaited.at(-1)) awaited.pop();
    else if (token.kind === "end" || token.kind === "broken" || /^[\]})]$/.test(token.text)) {
      throw expected(`\`${awaited.at(-1)}\``, token);
    }
  } while (awaited.length > 0);
}

function expected(wanted: string, token: Token): MistakeFound {
  const found = token.kind === "end" ? "the end of the file" : `\`${withoutPassword(token.text).slice(0, 40)}\``;
  const why = token.kind === "broken" ? "a string has no closing quote" : `expected ${wanted}, but found ${found}`;
  return new MistakeFound({ why, line: token.line });
}

/** Whether the entry of this name has the `platform` keyword. */
export function isPlatformEntry({ record }: Header, name: string): boolean {
  return record?.fields.some((field) => field.isPlatform && field.name.text === name) ?? false;
}
