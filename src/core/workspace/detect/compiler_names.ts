/**
 * The one reader of Roc's tags, release addresses and commits in files that are not Roc's own: workflows, mise files,
 * Dockerfiles, flakes, scripts and prose. It knows no tool's format, only the ways in which Roc is spelled. All pure.
 */
import { type Line, splitLines } from "../../../system/base/text.ts";
import { tryParseVersion } from "../../releases/version.ts";

export interface CompilerName {
  /** A tag, `DAY-COMMIT` as in a nightly's file name, a commit, or a release's number. */
  text: string;
  line: number;
  /** Where it starts in that line. */
  column: number;
  /** It stands in a comment, a description or backticks, and so may be just an example. */
  isProse: boolean;
}

const anyCase = (source: string): RegExp => new RegExp(source, "dgi");
const NUMBER = String.raw`(v?\d+\.\d+\.\d+(?:[-_]rc\.?\d+)?|alpha\d)(?![\w-]|\.\d)`;
const COMMIT = String.raw`([0-9a-f]{7,40})(?![\w-])`;
const IS = String.raw`["']?\s*(?::|:?=|\?=|\s)\s*["']?`;

const SPELLINGS = [
  // Only Roc has tags and file names of these forms.
  String.raw`(?<!\w|\w-)(nightly-\d{4}-\w+-\d\d?-[0-9a-f]{7,40}(?:-safe)?)(?![\w-])`,
  String.raw`(?<![a-z\d])(alpha\d-rolling|(?<=\b0\.0\.0-|-0-)alpha1)(?![\w-])`,
  String.raw`\broc_nightly-[^\s/]*?-(\d{4}-\d\d-\d\d-[0-9a-f]{7,40}(?:-safe)?)(?![\w-])`,
  // A flake's overlay offers each nightly under a name of its own.
  String.raw`\broc(?:pkgs|-overlay)?\b[^\n]{0,80}?\."?(?:nightly-)?(\d{4}-\d\d-\d\d-[0-9a-f]{7})(?![\w-])`,
  // A plain number or commit is Roc's only where something says so.
  String.raw`\broc-(?:linux|macos|windows)_\w+-${NUMBER}`,
  String.raw`\broc-lang/roc(?:/releases/(?:download|tag)/|/|[#@]|${IS}(?:\{\s*version${IS})?)${NUMBER}`,
  String.raw`\broc-lang/roc(?:\.git)?(?:/archive/|/commit/|/tree/|/|[#@]|\?(?:ref=[^#\s]*#|rev=))${COMMIT}`,
  String.raw`(?<![\w/-])roc(?:[-_ ](?:version|tag))?(?:${IS}|@)${NUMBER}`,
  String.raw`\broc[-_](?:version|commit|rev|ref|sha)${IS}${COMMIT}`,
  String.raw`\brocup (?:install|use|default) ${NUMBER}`,
].map(anyCase);

/** In a workflow's step, one line can say that another is about Roc. */
const IN_STEPS: [step: RegExp, spelling: RegExp][] = [
  [/\/(setup-roc|rocup)@/, anyCase(String.raw`(?<![\w-])version:\s*["']?${NUMBER}`)],
  [/\brepository:\s*["']?roc-lang\/roc["']?\s*$/, anyCase(String.raw`\bref:\s*["']?${COMMIT}`)],
];

/** So can one just before it, or the line itself. */
const AFTER_LINES: [line: RegExp, spelling: RegExp][] = [
  [/\brepo\s*=\s*"roc"/, anyCase(String.raw`\brev\s*=\s*"${COMMIT}`)],
  [
    /\bgit clone\b.*\broc-lang\/roc(?![\w-])/,
    anyCase(String.raw`\bgit (?:-C \S+ )?(?:checkout|reset --hard) ${COMMIT}`),
  ],
  [/\broc-lang\/nightlies\b/, anyCase(String.raw`["'](\d{4}-\d\d-\d\d-[0-9a-f]{7})["']`)],
];
const LINES_BACK = 2;

const PROSE = /(?:^|\s)(?:#|\/\/)|\b(?:description|example|usage):|\be\.g\./i;
const MAY_NAME_ROC = /roc|nightly-|-rolling/i;
/** No build file has longer lines, and searching a minified one would take long. */
const LONGEST_LINE = 2000;

export function findCompilerNames(text: string): CompilerName[] {
  if (!MAY_NAME_ROC.test(text)) return [];
  return steps(text).flatMap((lines) => {
    const inStep = IN_STEPS.filter(([step]) => lines.some((line) => step.test(line.text)));
    const spellings = [...SPELLINGS, ...inStep.map(([, spelling]) => spelling)];
    return lines.flatMap((line, at) => {
      const before = lines.slice(Math.max(at - LINES_BACK, 0), at + 1);
      const after = AFTER_LINES.filter(([pattern]) => before.some((each) => pattern.test(each.text)));
      return namesInLine(line, [...spellings, ...after.map(([, spelling]) => spelling)]);
    });
  });
}

/** Whether a workflow or a script asks for some nightly, even if it does not say which. */
export function usesNightlies(text: string): boolean {
  if (!MAY_NAME_ROC.test(text)) return false;
  const pattern =
    /roc-lang\/nightlies|roc_nightly|rocup \w+ nightly|nightly-(new-compiler|\d{4}-)|roc[-_](version|tag)\W+nightly/i;
  return steps(text).some((lines) => {
    const code = lines.map((line) => line.text.split(PROSE)[0]).join("\n");
    return pattern.test(code) || (/\/(setup-roc|rocup)@/.test(code) && /(?<![\w-])version:\s*["']?nightly/.test(code));
  });
}

function namesInLine({ text, number }: Line, spellings: RegExp[]): CompilerName[] {
  const proseFrom = PROSE.exec(text)?.index ?? Infinity;
  const names = spellings.flatMap((spelling) => [...text.matchAll(spelling)]).map((match) => {
    const column = match.indices?.[1]?.[0] ?? 0;
    return {
      text: match[1] ?? "",
      line: number,
      column,
      isProse: column > proseFrom || text.slice(0, column).split("`").length % 2 === 0,
    };
  });
  return [...new Map(names.map((name) => [name.column, name])).values()]
    .filter((name) => tryParseVersion(name.text)).sort((a, b) => a.column - b.column);
}

/** The lines, divided at each item of a YAML list, since a step's `with:` can come before its `uses:`. */
function steps(text: string): Line[][] {
  const found: Line[][] = [[]];
  for (const line of splitLines(text)) {
    if (/^\s*- /.test(line.text)) found.push([]);
    if (line.text.length <= LONGEST_LINE) found.at(-1)?.push(line);
  }
  return found;
}
