/** What the text of a Roc file gives away, short of compiling it. All pure. */

/** The old compiler (the alphas) and the current one read neither each other's code nor each other's packages. */
export type Generation = "old" | "current";

export interface Syntax {
  generation?: Generation;
  /** For old code: whether it uses what had gone by February 2025, or what had only just come. */
  isBefore2025?: boolean;
}

const OLD = [
  /\bwhen\b.*\bis$/m,
  /\bif\b.*\bthen\b/,
  /[=(,] *\\[\w{(].*->/,
  /^interface \w/m,
  /^(app|package) ""/m,
  /\b(provides|imports)\s*\[/,
  /^[a-z]\w*!? : (.*[ (])?(List|Result|Task|Dict) [\w({[]/m,
];

const CURRENT = [
  /\bmatch\b.*\{$/m,
  /^\s*targets\s*:/m,
  /\bprovides\s*\{/,
  /^[A-Z].* :[=:] .*[\]})\w]\.\{|^[\]}]\.\{/m,
  /^\s*(var \$?\w+ *[:=]|for .* in .*\{$)/m,
  /^\s*[a-z]\w*!? : .*\b(List|Try|Dict)\(/m,
  /\bif\b.*\{$[^]{0,400}?^\s*\} else\b/m,
];

const BUILTIN = String.raw`\b(?:Num|Str|List|Result|Dict|Set|Bool|Inspect)\.[a-z]+`;
/** Names in camelCase, `Task`, backpassing, and the oldest headers. */
const BEFORE_2025 = [
  new RegExp(`${BUILTIN}[A-Z]`),
  /\bTask\.(ok|err|await|attempt)\b|: (.*-> )?Task [{(]/,
  /^\s*(\w+|\{[^}\n]*\}|\(.*\)) <- \S/m,
  /^interface \w/m,
  /^app ""/m,
];
const SINCE_2025 = [new RegExp(`${BUILTIN}_`), /= \|.*\|/];

/** Only the start of a long line is looked at, so that no pattern takes long on it. */
const LONGEST_LINE = 300;

function withoutProse(text: string): string {
  return text.replace(/"""[^]*?"""/g, '""').split(/\r\n?|\n/)
    .map((line) =>
      line.slice(0, LONGEST_LINE).replace(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'/g, '""').replace(/(#|\\\\).*/, "")
        .trimEnd()
    )
    .join("\n");
}

function firstWord(code: string): string | undefined {
  return /^\s*(app|package|platform|module|interface|hosted)\b(?!\s*[=:])/.exec(code)?.[1];
}

export function readSyntax(text: string): Syntax {
  const code = withoutProse(text);
  const hits = (patterns: RegExp[]): number => patterns.filter((pattern) => pattern.test(code)).length;
  const isBefore2025 = hits(BEFORE_2025) === hits(SINCE_2025) ? undefined : hits(BEFORE_2025) > hits(SINCE_2025);
  const lead = hits(OLD) - hits(CURRENT);
  if (lead !== 0) return lead > 0 ? { generation: "old", isBefore2025 } : { generation: "current" };
  // The old compiler needs a header in every file. The current one has no use for `module`, though its first nightlies had.
  const header = firstWord(code);
  if (header === "module" || header === "hosted" || isBefore2025) return { generation: "old", isBefore2025 };
  return header === undefined && code.trim() !== "" ? { generation: "current" } : { isBefore2025 };
}

/** The current compiler runs a file with no header that defines `main!` on a platform of its own. */
export function isAppWithNoHeader(text: string): boolean {
  return /^main!\s*=/m.test(text) && firstWord(text.replace(/#.*/g, "")) === undefined;
}
