import type { Context } from "../../core/cache/context.ts";
import type { RulesFinder } from "../../core/packages/faults.ts";
import type { Fetched } from "../../core/packages/fetch.ts";
import { NEWEST_RULES } from "../../core/packages/verdict.ts";
import { fetchRoots } from "../../core/provision/fetch_roots.ts";
import { rulesFinder } from "../../core/workspace/rules.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { memoize } from "../../system/base/memoize.ts";
import { loadInputs } from "./inputs.ts";

export interface FetchOptions {
  /** A folder also means the files below it. */
  recursive?: boolean;
  /** Leave out the versions that the compiler would never request. */
  skipSuperseded?: boolean;
  /** By default every file is validated as the newest compiler would. `own` takes each file's own compiler. */
  rulesFor?: RulesFinder | Promise<RulesFinder> | "own";
}

/**
 * Downloads and verifies all that some files need, and puts each package where its compiler looks.
 *
 * @param inputs Roc files, folders of them, and package URLs.
 * @returns One bad file or package is among the `failures`, and does not stop the rest.
 * @example await fetchPackages(context, ["examples"], { recursive: true })
 */
export async function fetchPackages(context: Context, inputs: string[], options: FetchOptions = {}): Promise<Fetched> {
  const { rulesFor = () => NEWEST_RULES, skipSuperseded } = options;
  const loaded = loadInputs(context, inputs, { recursive: options.recursive });
  const finderOf = memoize((workspace: Workspace) => rulesFinder(context, workspace));
  const ownRules: RulesFinder = (file) => finderOf(loaded.workspaceOf.get(file) as Workspace)(file);
  const { packages, failures, rejections } = await fetchRoots(context, {
    ...loaded.targets,
    reader: loaded.reader,
    skipSuperseded,
    rulesFor: rulesFor === "own" ? ownRules : rulesFor,
  });
  return { packages, failures: [...loaded.failures, ...failures], rejections };
}
