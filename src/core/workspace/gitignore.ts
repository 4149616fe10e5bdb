import ignore, { type Ignore } from "ignore";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { readSmallText } from "../../system/host/files/read.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { ancestors, path } from "../../system/host/paths.ts";

export const IGNORE_FILE = ".gitignore";

const OPTIONS = { ignorecase: false, allowRelativePaths: true };

/** The `.gitignore` or `.rocupignore` files that apply to a folder, nearest first. */
export type IgnoreRules = { folder: string; patterns: Ignore }[];

/** A folder and those above it, as far as its repository goes. Outside a repository that is all of them. */
export function foldersInRepository(folder: string): string[] {
  const all = ancestors(folder);
  const top = repositoryTop(folder);
  return top === undefined ? all : all.slice(0, all.indexOf(top) + 1);
}

/** The rules from the folders above this one. If they ignore the folder itself, none apply: the user asked for it. */
export function inheritedRules(folder: string, { fileName = IGNORE_FILE, needsRepository = true } = {}): IgnoreRules {
  const above = needsRepository && repositoryTop(folder) === undefined ? [] : foldersInRepository(folder).slice(1);
  const rules = above.reduceRight((outer: IgnoreRules, each) => withRulesIn(each, outer, fileName), []);
  return isIgnored(rules, folder + path.sep) ? [] : rules;
}

export function withRulesIn(folder: string, outer: IgnoreRules, fileName = IGNORE_FILE): IgnoreRules {
  const text = unless(isUnusable, () => readSmallText(path.join(folder, fileName)))?.text;
  return text ? [{ folder, patterns: ignore(OPTIONS).add(text) }, ...outer] : outer;
}

/**
 * The rules inside a folder that is not ignored. If an inner `.gitignore` re-includes it, outer ones stop hiding it.
 */
export function rulesBelow(rules: IgnoreRules, child: string): IgnoreRules {
  if (rules.length < 2) return rules;
  return rules.map(({ folder, patterns }) => {
    const below = pathBelow(folder, child + path.sep);
    const exception = `!/${below.replace(/[\\*?[]/g, "\\$&")}`;
    return { folder, patterns: patterns.ignores(below) ? ignore(OPTIONS).add(patterns).add(exception) : patterns };
  });
}

/** To ask about a folder, end `place` with a path separator. */
export function isIgnored(rules: IgnoreRules, place: string): boolean {
  for (const { folder, patterns } of rules) {
    const { ignored, unignored } = patterns.test(pathBelow(folder, place));
    if (ignored || unignored) return ignored;
  }
  return false;
}

function pathBelow(folder: string, place: string): string {
  return place.slice(folder.length).replaceAll(path.sep, "/").replace(/^\//, "");
}
