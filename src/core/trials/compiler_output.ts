/**
 * Reads what `roc check` and `roc test` print, for both generations of the compiler. The format is not promised, so
 * nothing here decides whether a run passed: the exit status does that. Everything here is pure.
 */
import { sum } from "../../system/base/units.ts";

/** A part of the compiler's output: one error or warning, or the text around those. */
export interface Section {
  kind: "error" | "warning" | "other";
  text: string;
}

/** The current compiler's headings are `── ✗ title` and `── ● title`. Older ones are `── TITLE` or `-- TITLE`. */
const HEADING = /^(──|--) ([✗●] |[A-Z]{3})/;
/** Older headings do not show their severity, but these titles are warnings. */
const WARNING_HEADING = /^(──|--) (● |UNUSED|UNNECESSARY|REDUNDANT|DUPLICATE NAME)/;
/** The lines that start the summary below the last error. */
const SUMMARY_START = /^(── \d|─{40}|Ran \d+ test|All \(\d+\) test|\d+ failed and \d+ passed)/;

const EXCERPT_LINES = 12;
const MAX_ERROR_LINES = 24;
const MAX_LINE_LENGTH = 500;

/** How many tests `roc test` ran, or null if its summary is not in the output. */
export function countTests(output: string): number | null {
  // A test can print anything, so only the last summary counts. The summary may not start a line, if a test printed no
  // newline.
  const summary = [...output.matchAll(/All \((\d+)\) tests? passed|Ran (\d+) test(?:s|\(s\))?(?: in |:)/g)].at(-1);
  if (summary) return Number(summary[1] ?? summary[2]);
  // With `--verbose`, the old compiler prints one such line for each module.
  const old = [...output.matchAll(/\b(\d{1,9}) failed and (\d+) passed in /g)];
  if (old.length > 0) return sum(old.map(([, failed, passed]) => Number(failed) + Number(passed)));
  return /^No expectations were found/m.test(output) ? 0 : null;
}

/** Joining the sections' text gives the output again. */
export function splitSections(output: string): Section[] {
  const sections: Section[] = [];
  for (const line of output.split(/(?<=\n)/)) {
    const last = sections.at(-1);
    if (HEADING.test(line)) sections.push({ kind: WARNING_HEADING.test(line) ? "warning" : "error", text: line });
    else if (!last || SUMMARY_START.test(line)) sections.push({ kind: "other", text: line });
    else last.text += line;
  }
  return sections;
}

/** The lines of the first error that has one of the compiler's headings. Later errors are often only its effects. */
function firstError(output: string): string[] | undefined {
  const error = splitSections(output).find(({ kind }) => kind === "error");
  return error && displayLines(error.text).slice(0, MAX_ERROR_LINES);
}

/** What to show of a failed run of the compiler: its first error, or else the start and the end of the output. */
export function failureExcerpt(output: string): string[] {
  const error = firstError(output);
  if (error) return error;
  const all = displayLines(output);
  const firstErrorLine = Math.max(all.findIndex((line) => /^\W*(error|panic)\b/i.test(line)), 0);
  const lines = all.length <= EXCERPT_LINES ? all : all.slice(firstErrorLine);
  return lines.length <= EXCERPT_LINES ? lines : [...lines.slice(0, EXCERPT_LINES - 4), "…", ...lines.slice(-3)];
}

/**
 * What to show of the user's command: the end of its output, after the compiler's first error if it has one earlier.
 */
export function commandExcerpt(output: string): string[] {
  const [error, lines] = [firstError(output), displayLines(output)];
  const end = lines.slice(-EXCERPT_LINES);
  return !error || end.includes(error[0] ?? "") ? end : [...error, "…", ...lines.slice(-3)];
}

function displayLines(output: string): string[] {
  const lines = output.replaceAll("\t", "    ").split(/\r\n?|\n/).filter((line) => line.trim() !== "");
  return lines.map((line) => line.trimEnd().slice(0, MAX_LINE_LENGTH));
}

/**
 * The compiler shows a downloaded package only as a folder that is named for its hash. This adds a line with its name.
 */
export function namePackages(output: string, packages: { hash: string; label: string }[]): string {
  // The old compiler cuts off the start of a long path, so only the end of the hash is looked for.
  const labels = new Map(packages.map(({ hash, label }) => [hash.slice(-10), label]));
  if (labels.size === 0) return output;
  return output.replace(/.+/g, (line) => {
    const label = [...line.matchAll(/([\w-]{10})[/\\]/g)].map(([, end = ""]) => labels.get(end)).find(Boolean);
    return label ? `${line}\n(in the package ${label})` : line;
  });
}
