/**
 * Reads which modules and files the text of a Roc file refers to, and whether it has tests. Everything here is pure,
 * and takes time in proportion to the text.
 */
import type { Generation } from "./syntax.ts";

export interface Imports {
  /**
   * Paths with no extension, from the importing file's folder. One that starts with `/` is from the package's folder.
   */
  modules: string[];
  /** The paths of `import "data.txt" as data`, as written. They are relative to the importing file's folder. */
  embedded: string[];
  /** The modules of other packages. `import json.Parser` gives the entry `json` and the module `Parser`. */
  fromPackages: PackageImport[];
  /** The local module behind each name that an import gives. In a package's header, that is also the exposed name. */
  boundNames: Map<string, string>;
  /** The file has a `module` or `interface` header, which suggests code for the old compiler. */
  hasModuleHeader: boolean;
}

export interface PackageImport {
  /** The name of the package's entry in the header. */
  entry: string;
  /** A path with no extension, from that package's folder. */
  module: string;
}

/** The old compiler has these built in, and lets a file import them. */
const OLD_BUILTINS = new Set("Bool Box Decode Dict Encode Hash Inspect List Num Result Set Str Task".split(" "));

/** @example parseImports("import ../Codec.Error", "current").modules // ["../Codec"] */
export function parseImports(text: string, generation: Generation): Imports {
  const tokens = codeTokens(text, generation, text.lastIndexOf("import"));
  const targets: string[] = [];
  const boundNames = new Map<string, string>();
  tokens.forEach((token, index) => {
    if (token !== "import") return;
    const [target = "", next, alias = ""] = tokens.slice(index + 1, index + 4);
    targets.push(target);
    const name = target.slice(target.lastIndexOf("/") + 1);
    if (/^[A-Z][^.]*$/.test(name)) boundNames.set(next === "as" ? alias : name, target);
  });

  // No header contains `=` or `import`.
  const bodyStart = tokens.findIndex((token) => token === "=" || token === "import");
  const header = bodyStart < 0 ? tokens : tokens.slice(0, bodyStart);
  const all = [...headerTargets(header, generation, boundNames), ...targets];
  return {
    modules: all.flatMap((target) => isString(target) ? [] : modulePath(target, generation) ?? []),
    embedded: all.filter(isString).map((target) => target.slice(1)),
    fromPackages: all.flatMap((target) => {
      const [, entry, rest = ""] = /^([a-z]\w*)\.(.+)/.exec(target) ?? [];
      const module = modulePath(rest, generation, { isInPackage: true });
      return entry && module ? [{ entry, module }] : [];
    }),
    boundNames,
    hasModuleHeader: header[0] === "interface" || (header[0] === "module" && header[1] !== ":" && header.length > 1),
  };
}

/**
 * Whether the code has an `expect` outside comments and strings, as either generation would read it. An `expect` inside
 * a function is an assertion and not a test, but it counts here: running a file needlessly is better than missing a
 * test.
 */
export function hasTests(text: string): boolean {
  const isExpect = (token: string): boolean => /^expect(\.|$)/.test(token);
  const generations: Generation[] = text.includes("expect") ? ["current", "old"] : [];
  return generations.some((generation) => codeTokens(text, generation).some(isExpect));
}

/** The modules that a package's or a platform's header lets others import. */
export function exposedModules(text: string): string[] {
  const tokens = codeTokens(text, "current");
  const start = tokens.findIndex((token, index) =>
    token === "[" && ["package", "exposes"].includes(tokens[index - 1] ?? "")
  );
  return listEntries(tokens, start).map(([name = ""]) => name).filter((name) => /^[A-Z][\w.]*$/.test(name));
}

/** The modules and files that a header loads without an import statement. */
function headerTargets(header: string[], generation: Generation, boundNames: Imports["boundNames"]): string[] {
  const [kind] = header;
  const listAfter = (keyword: string, bracket = "["): string[][] =>
    listEntries(header, header.findIndex((token, index) => token === bracket && header[index - 1] === keyword));
  const firstTokens = (entries: string[][]): string[] => entries.map(([first = ""]) => first);

  const exposesModules = kind === "package" || (kind === "platform" && generation === "old");
  const exposed = exposesModules ? firstTokens([...listAfter("package"), ...listAfter("exposes")]) : [];
  if (generation === "old") return [...exposed, ...firstTokens(listAfter("imports"))];
  // In `package [Widget] {}` with `import Src/Widget`, the import says where the exposed module is.
  const unbound = exposed.filter((name) => !boundNames.has(name.split(".")[0] ?? ""));
  // An entry of `hosted` is `"symbol": Module.function`.
  const hosted = kind === "platform" ? listAfter("hosted", "{").map((entry) => entry[2] ?? "") : [];
  return [...unbound, ...hosted];
}

/** The tokens of each comma-separated entry in the brackets that open at `start`, without nested brackets. */
function listEntries(tokens: string[], start: number): string[][] {
  if (start < 0) return [];
  const entries: string[][] = [[]];
  let depth = 0;
  for (const token of tokens.slice(start)) {
    depth += BRACKET_DEPTH.get(token) ?? 0;
    if (depth === 0) break;
    if (depth > 1 || BRACKET_DEPTH.has(token)) continue;
    if (token === ",") entries.push([]);
    else entries.at(-1)?.push(token);
  }
  return entries;
}

/** Undefined if the target is not the name of a module. */
function modulePath(target: string, generation: Generation, { isInPackage = false } = {}): string | undefined {
  if (generation === "old") {
    // The old compiler reads `A.B` as A/B.roc in the package's folder. The oldest headers write `A.B.{ name }`.
    const segments = target.split(".").filter(Boolean);
    const isModule = /^[A-Z][^/]*$/.test(target) && (isInPackage || !OLD_BUILTINS.has(segments.join(".")));
    return isModule ? `/${segments.join("/")}` : undefined;
  }
  // After the last slash, a dot selects a nested type.
  const nameStart = target.lastIndexOf("/") + 1;
  const name = /^[A-Z][^.]*/.exec(target.slice(nameStart))?.[0];
  return name && target.slice(0, nameStart) + name;
}

const BRACKET_DEPTH = new Map([["[", 1], ["{", 1], ["(", 1], ["]", -1], ["}", -1], [")", -1]]);

/** White space, a comment, a character literal, the start of a string, a name or path, or any other character. */
const TOKEN = /(\s+|#[^\r\n]*|'(?:\\.|[^\\'\n]){1,16}')|("""|"|\\\\)|([\w$!./\u00a1-\uffff]+)|[^]/y;

const isString = (token: string): boolean => token.startsWith('"');

/**
 * Splits a whole file into tokens, without its comments. A path such as `../Url.ParseErr` is one token, and a string
 * is `"` followed by its text. The tokenizer for headers cannot be used, because a header has no character literals,
 * multi-line strings or interpolation, each of which can hide a quote or a `#`.
 *
 * @param stopAfter Ends at the first `=` after this position. No header and no import contains one.
 */
function codeTokens(text: string, generation: Generation, stopAfter = Infinity): string[] {
  const tokens: string[] = [];
  /** For each open bracket: the delimiter that ends the string which it interrupts, if it opens an interpolation. */
  const openBrackets: (string | undefined)[] = [];
  const interpolationStarts = generation === "old" ? ["${", "$(", "\\("] : ["${"];
  let position = 0;
  /** The last character of the previous token, if that token was a name or a path. */
  let nameEnd: string | undefined;

  /** Reads up to the end of the string, or up to its next interpolation. */
  function readString(delimiter: string): string {
    const start = position;
    for (; position < text.length; position += text[position] === "\\" ? 2 : 1) {
      const isInterpolation = interpolationStarts.some((opener) => text.startsWith(opener, position));
      const isUnclosed = delimiter === '"' && text[position] === "\n";
      if (!isInterpolation && !isUnclosed && !text.startsWith(delimiter, position)) continue;
      const contents = text.slice(start, position);
      if (isInterpolation) openBrackets.push(delimiter);
      position += isInterpolation ? 2 : delimiter.length;
      return contents;
    }
    return text.slice(start);
  }

  while (position < text.length) {
    TOKEN.lastIndex = position;
    const [token = "", ignored, quote, name] = TOKEN.exec(text) ?? [];
    position += token.length;
    if (ignored) continue;
    const depthChange = BRACKET_DEPTH.get(token);
    if (depthChange === 1) openBrackets.push(undefined);
    const interrupted = depthChange === -1 ? openBrackets.pop() : undefined;
    // For the current compiler, each line of a multi-line string has its own marker and ends with the line.
    const delimiter = quote && (quote === '"' || (quote === '"""' && generation === "old") ? quote : "\n");
    // A path may be broken across lines before a dot, or on either side of a slash.
    const continuesPath = name && nameEnd && tokens.at(-1) !== "import" &&
      (nameEnd === "/" || /^[./]/.test(name));

    if (interrupted) readString(interrupted);
    else if (delimiter) tokens.push(`"${readString(delimiter)}`);
    else tokens.push(continuesPath ? tokens.pop() + token : token);
    nameEnd = name?.at(-1);
    if (token === "=" && position > stopAfter) break;
  }
  return tokens;
}
