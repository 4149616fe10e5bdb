/** Prints the results of `check` and `test`. */
import type { Context } from "../../core/cache/context.ts";
import { packageLabel } from "../../core/packages/faults.ts";
import { tryParsePackageUrl } from "../../core/packages/url.ts";
import { type Section, splitSections } from "../../core/trials/compiler_output.ts";
import type { RocCommand } from "../../core/trials/find_targets.ts";
import type { RootResult } from "../../core/trials/run_root.ts";
import { noteIgnored } from "../../core/workspace/rocupignore.ts";
import type { Checked } from "../../features/check/check.ts";
import type { ReplacedPackage } from "../../features/check/replacements.ts";
import { withoutPassword } from "../../system/base/passwords.ts";
import { count, sum } from "../../system/base/units.ts";
import { listFiles, shortPath } from "../../system/host/paths.ts";
import type { Display } from "../command.ts";
import { type Style, styled } from "../style.ts";

const COLOURS: Record<RootResult["status"], Style> = { passed: "green", warnings: "yellow", failed: "red" };

export function showResult({ context, out }: Display, { file, status, version, tests }: RootResult): void {
  out.printHanging(
    styled(COLOURS[status], status.padEnd(10)),
    shortPath(context, file),
    styled("dim", version ? `  ${version}` : ""),
    typeof tests === "number" ? `  ${count(tests, "test")}` : "",
  );
}

/** Prints the output of each failure. An error in a file that several roots import is printed only for the first. */
export function showFailures({ context, out }: Display, failures: RootResult[]): void {
  /** Each text that has been printed, and the file that it was printed for. */
  const shownFor = new Map<string, string>();
  for (const { file, output } of failures) {
    const sections = splitSections(output);
    const problems = sections.filter(({ kind }) => kind !== "other");
    const repeated = new Set(problems.filter(({ text }) => shownFor.has(text.trim())));
    const sameAs = problems.length === 0 && output.trim() !== "" ? shownFor.get(output.trim()) : undefined;

    out.print();
    out.print(styled("bold", `${shortPath(context, file)}:`));
    if (sameAs) {
      out.print(styled("dim", `(the same output as for ${shortPath(context, sameAs)})`));
      continue;
    }
    if (repeated.size > 0) out.print(styled("dim", describeRepeated(context, [...repeated], shownFor)));
    // The compiler lines its marks up under the code, so no line is wrapped.
    const rest = sections.filter((section) => !repeated.has(section)).map(({ text }) => text).join("");
    if (repeated.size === 0 || rest.trim() !== "") out.printVerbatim(rest.replace(/^\s*\n/, "").trimEnd());
    for (const text of problems.length > 0 ? problems.map((each) => each.text) : [output]) {
      if (!shownFor.has(text.trim())) shownFor.set(text.trim(), file);
    }
  }
}

function describeRepeated(context: Context, repeated: Section[], shownFor: Map<string, string>): string {
  const amounts = [...Map.groupBy(repeated, ({ kind }) => kind)].map(([kind, same]) => count(same.length, kind));
  const files = repeated.flatMap(({ text }) => shownFor.get(text.trim()) ?? []);
  return `(${amounts.join(" and ")} shown above, for ${listFiles(context, files)})`;
}

export function showCount({ out }: Display, { results, extraFiles }: Checked): void {
  const words = { passed: "passed", warnings: "with warnings", failed: "failed" };
  const parts = (["passed", "warnings", "failed"] as const).flatMap((status) => {
    const amount = results.filter((result) => result.status === status).length;
    return amount > 0 ? [", ", styled(COLOURS[status], `${amount} ${words[status]}`)] : [];
  });
  const extra = extraFiles > 0 ? ` and ${count(extraFiles, "other file")}` : "";
  out.print(`${count(results.length - extraFiles, "root")}${extra}: `, ...parts.slice(1));

  const counts = results.flatMap(({ tests }) => tests ?? []);
  const uncounted = results.length - counts.length;
  const caveat = uncounted > 0
    ? `, not counting ${count(uncounted, "file")} for which the compiler gave no number`
    : "";
  if (counts.length > 0) out.print(`${count(sum(counts), "test")} ran${caveat}`);
}

/** Says what the run did not cover, on stderr. */
export function noteGaps({ context }: Display, command: RocCommand, { results, unreached, ignored }: Checked): void {
  const { log } = context;
  noteIgnored(context, ignored);
  if (command === "check" && unreached.length > 0) {
    const files = count(unreached.length, "Roc file");
    log.note(`note: did not check ${files} that no app or package imports; --verbose lists them`);
    for (const file of unreached) log.detail(`  ${shortPath(context, file)}`);
  }
  if (results.every(({ tests, status }) => tests === 0 && status !== "failed")) {
    log.warn("no tests ran", { hints: ["a test is an `expect` outside any function, such as: expect 1 + 1 == 2"] });
  }
}

export function noteReplaced({ context }: Display, replaced: ReplacedPackage[]): void {
  for (const { file, sources } of replaced) {
    const labels = sources.map((source) => {
      const url = tryParsePackageUrl(source);
      return url ? packageLabel(context, url) : withoutPassword(source);
    });
    context.log.note(`Used ${shortPath(context, file)} in place of ${[...new Set(labels)].join(", ")}`);
  }
}
