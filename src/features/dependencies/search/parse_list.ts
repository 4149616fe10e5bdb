/**
 * Reads the packages and platforms out of a Markdown list such as roc-awesome. Pure.
 *
 * The list is prose that other people edit, so this asks for little: a link in a list item or a table row, below a
 * heading that speaks of packages or platforms. Only a link's URL says what it leads to, because its label could claim
 * anything.
 */
import { Lexer, type MarkedToken, type Token } from "marked";

export type PackageKind = "package" | "platform";

export interface ListEntry {
  /** The text of the link. */
  label: string;
  url: string;
  kind: PackageKind | null;
  description: string;
}

const MAX_TEXT_LENGTH = 300;

/** The Markdown parser takes more than linear time on some input, and no real entry has a line this long. */
const MAX_LINE_LENGTH = 2000;

const ENTITIES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#39;": "'" };

interface Section {
  depth: number;
  /** Undefined if the section is about something else, such as editors. */
  kind?: PackageKind | null;
}

export function parsePackageList(markdown: string): ListEntry[] {
  const lines = markdown.replace(/^\uFEFF/, "").split(/\r\n?|\n/).filter((line) => line.length <= MAX_LINE_LENGTH);
  try {
    return entriesIn(new Lexer().lex(lines.join("\n")) as MarkedToken[]);
  } catch (error) {
    // Lists or quotes that are nested hundreds deep overflow the stack.
    if (error instanceof RangeError) return [];
    throw error;
  }
}

function entriesIn(blocks: MarkedToken[]): ListEntry[] {
  const sections: Section[] = [];
  const entries = blocks.flatMap((block) => {
    if (block.type === "heading") enterSection(sections, block.depth, plainText(block.tokens));
    return rowsOf(block).flatMap(parseRow).map((entry) => ({ ...entry, kind: sections.at(-1)?.kind }));
  });
  // A short list may have no headings, and then every link counts.
  const classified = entries.filter(({ kind }) => kind !== undefined);
  const listed = (classified.length > 0 ? classified : entries).map((entry) => ({
    ...entry,
    kind: entry.kind ?? null,
  }));
  return [...Map.groupBy(listed, ({ url, kind }) => `${kind} ${url}`).values()].flatMap((same) => same.slice(0, 1));
}

/** A subheading, such as "Work in progress", continues the section above it. A page's title is not continued. */
function enterSection(sections: Section[], depth: number, title: string): void {
  while ((sections.at(-1)?.depth ?? 0) >= depth) sections.pop();
  const parent = sections.at(-1);
  // The singular does not count, as in "Tools for package authors".
  const [hasPackages, hasPlatforms] = [/\b(packages|libraries)\b/i.test(title), /\bplatforms\b/i.test(title)];
  const own = hasPackages && hasPlatforms ? null : hasPackages ? "package" : hasPlatforms ? "platform" : undefined;
  sections.push({ depth, kind: own === undefined && parent?.depth !== 1 ? parent?.kind : own });
}

/** The inline tokens of each list item or table row. Items nested below an entry are its details, and are left out. */
function rowsOf(block: MarkedToken): Token[][] {
  if (block.type === "table") {
    const space: Token = { type: "text", raw: " ", text: " " };
    return block.rows.map((cells) => cells.flatMap(({ tokens }) => [...tokens, space]));
  }
  if (block.type !== "list") return [];
  return block.items.flatMap(({ tokens }) => {
    const own = tokens.filter(({ type }) => type === "text" || type === "paragraph");
    return parseRow(own).length > 0 ? [own] : (tokens as MarkedToken[]).flatMap(rowsOf);
  });
}

function parseRow(row: Token[]): Omit<ListEntry, "kind">[] {
  const tokens = flatten(row);
  // A badge is a link around an image, and has no text.
  const links = tokens.filter((token) => token.type === "link").filter((link) => plainText(link.tokens) !== "");
  // A link to the author's page can come before the one to the repository.
  const link = links.find(({ href }) => /^https?:\/\/[^/]+\/[^/]+\/[^/]/.test(href)) ?? links[0];
  const url = link && URL.parse(link.href);
  if (!link || !url || !/^https?:$/.test(url.protocol) || url.username !== "") return [];
  const description = plainText(tokens.slice(tokens.indexOf(link) + 1)).replace(/^(:|[–—-]+ ) ?/, "");
  return [{ label: plainText(link.tokens), url: url.href, description }];
}

/** Unwraps emphasis and the like, and keeps links whole. */
function flatten(tokens: Token[]): MarkedToken[] {
  return (tokens as MarkedToken[]).flatMap((token) =>
    token.type !== "link" && token.type !== "image" && "tokens" in token && token.tokens
      ? flatten(token.tokens)
      : [token]
  );
}

function plainText(tokens: Token[]): string {
  const pieces = flatten(tokens).map((token) => {
    if (token.type === "link") return plainText(token.tokens);
    return token.type === "text" || token.type === "codespan" || token.type === "escape" ? token.text : " ";
  });
  return toOneLine(pieces.join("").replace(/&#?\w+;/g, (entity) => ENTITIES[entity] ?? entity));
}

/** Makes someone else's text fit to show: one line of limited length, with no control characters. */
export function toOneLine(text: string): string {
  const line = text.replace(/[\s\p{Cc}\u202a-\u202e\u2066-\u2069]+/gu, " ").trim();
  return line.length > MAX_TEXT_LENGTH ? `${line.slice(0, MAX_TEXT_LENGTH).toWellFormed()}…` : line;
}
