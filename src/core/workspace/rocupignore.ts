/** `.rocupignore` lists the files that rocup does not give to the compiler, such as fixtures that are meant to fail. */
import { memoize } from "../../system/base/memoize.ts";
import { count } from "../../system/base/units.ts";
import type { Host } from "../../system/host/host.ts";
import { isInside, path, shortPath } from "../../system/host/paths.ts";
import { type IgnoreRules, inheritedRules, isIgnored, rulesBelow, withRulesIn } from "./gitignore.ts";
import type { Workspace } from "./workspace.ts";

export const ROCUP_IGNORE_FILE = ".rocupignore";

/**
 * Returns a function that says whether a file is ignored. The rules work as git's do, in any folder of the repository.
 * The place that the user named is never ignored itself.
 */
export function rocupIgnoreFilter({ place }: Pick<Workspace, "place">): (file: string) => boolean {
  /** Undefined if the whole folder is ignored. */
  const rulesIn = memoize((folder: string): IgnoreRules | undefined => {
    if (folder === place) {
      const above = inheritedRules(place, { fileName: ROCUP_IGNORE_FILE, needsRepository: false });
      return withRulesIn(place, above, ROCUP_IGNORE_FILE);
    }
    const outer = rulesIn(path.dirname(folder));
    if (!outer || isIgnored(outer, folder + path.sep)) return undefined;
    return withRulesIn(folder, rulesBelow(outer, folder), ROCUP_IGNORE_FILE);
  });
  return (file) => {
    const rules = file !== place && isInside(file, place) ? rulesIn(path.dirname(file)) : [];
    return !rules || isIgnored(rules, file);
  };
}

/**
 * The workspace without the ignored files whose headers cannot be read. Such a file stops any other edit of the project,
 * since it may hold an entry that would be left behind.
 */
export function withoutBrokenFixtures(workspace: Workspace): Workspace {
  const isLeftOut = rocupIgnoreFilter(workspace);
  return {
    ...workspace,
    roots: workspace.roots.filter(({ file, header }) => !(header.mistake && isLeftOut(file))),
    unreadable: workspace.unreadable.filter(({ file }) => !isLeftOut(file)),
  };
}

export function noteIgnored(host: Host, ignored: string[]): void {
  if (ignored.length > 0) host.log.note(`note: ${ROCUP_IGNORE_FILE} leaves out ${count(ignored.length, "file")}`);
  for (const file of ignored) host.log.detail(`  ${shortPath(host, file)}`);
}
