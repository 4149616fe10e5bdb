import ignore, { type Ignore } from "ignore";
import { bestEffort } from "../base/errors.ts";
import { exists, readSmallText } from "../host/files/read.ts";
import { ancestors, path } from "../host/paths.ts";

export const IGNORE_FILE = ".gitignore";

/** The `.gitignore` files that apply to a folder, nearest first. */
export type IgnoreRules = { folder: string; patterns: Ignore }[];

/** The top of the repository that a folder is in. */
export function repositoryTop(folder: string): string | undefined {
  return ancestors(folder).find((each) => exists(path.join(each, ".git")));
}

/** A folder and those above it, as far as its repository goes. Outside a repository that is all of them. */
export function foldersInRepository(folder: string): string[] {
  const all = ancestors(folder);
  const top = repositoryTop(folder);
  return top === undefined ? all : all.slice(0, all.indexOf(top) + 1);
}

/** The rules from above a folder. Someone who runs rocup in an ignored folder means it, so there none apply. */
export function inheritedRules(folder: string): IgnoreRules {
  const above = repositoryTop(folder) === undefined ? [] : foldersInRepository(folder).slice(1);
  const rules = above.reduceRight((outer: IgnoreRules, each) => withRulesIn(each, outer), []);
  return isIgnored(rules, folder + path.sep) ? [] : rules;
}

export function withRulesIn(folder: string, outer: IgnoreRules): IgnoreRules {
  const text = bestEffort(() => readSmallText(path.join(folder, IGNORE_FILE)))?.text;
  return text
    ? [{ folder, patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(text) }, ...outer]
    : outer;
}

/** A folder's path ends in a separator. */
export function isIgnored(rules: IgnoreRules, place: string): boolean {
  for (const { folder, patterns } of rules) {
    const below = place.slice(folder.length).replaceAll(path.sep, "/").replace(/^\//, "");
    const { ignored, unignored } = patterns.test(below);
    if (ignored || unignored) return ignored;
  }
  return false;
}
