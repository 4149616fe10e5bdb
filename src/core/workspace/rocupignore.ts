/** `.rocupignore` lists the files that rocup does not give to the compiler, such as fixtures that are meant to fail. */
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { memoize } from "../../system/base/memoize.ts";
import { count } from "../../system/base/units.ts";
import type { Host } from "../../system/host/host.ts";
import { isInside, path, shortPath } from "../../system/host/paths.ts";
import { reach } from "../packages/graph.ts";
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
 * The workspace without the ignored files that look broken on purpose: their header cannot be read, has an entry that
 * leads nowhere, or pins a compiler that the rest of the project does not. Those would stop an edit of the project.
 * The other ignored files stay, so that their versions move together with the project's.
 */
export function withoutBrokenFixtures(workspace: Workspace): Workspace {
  const { reader, roots, modules, unreadable, versionFiles } = workspace;
  const isLeftOut = rocupIgnoreFilter(workspace);
  const files = [...roots, ...unreadable].map(({ file }) => file);
  if (![...files, ...versionFiles].some(isLeftOut)) return workspace;

  /** Empty for a file with no pin, and undefined if the pin cannot be read. */
  const pinOf = (file: string): string | undefined => unless(isUnusable, () => reader.pinIn(file)?.text ?? "");
  const usualPins = [...files, ...versionFiles].filter((file) => !isLeftOut(file)).map(pinOf);
  const hasUnusualPin = (file: string): boolean => pinOf(file) !== "" && !usualPins.includes(pinOf(file));
  const hasBadEntry = (file: string): boolean =>
    reach([reader.graph.file(file)]).some(({ problem, edges }) => problem || edges.some((edge) => edge.problem));
  const droppedPins = versionFiles.filter((file) => isLeftOut(file) && hasUnusualPin(file));
  const dropped = new Set(
    files.filter((file) =>
      isLeftOut(file) &&
      (hasUnusualPin(file) || hasBadEntry(file) || droppedPins.some((pin) => isInside(file, path.dirname(pin))))
    ),
  );
  return {
    ...workspace,
    roots: roots.filter(({ file }) => !dropped.has(file)),
    unreadable: unreadable.filter(({ file }) => !dropped.has(file)),
    versionFiles: versionFiles.filter((file) => !droppedPins.includes(file)),
    // The dropped files are listed as modules, so that they still count as ignored files but their headers are not
    // used.
    modules: [...modules, ...dropped].sort(),
  };
}

export function noteIgnored(host: Host, ignored: string[]): void {
  if (ignored.length > 0) host.log.note(`note: ${ROCUP_IGNORE_FILE} leaves out ${count(ignored.length, "file")}`);
  for (const file of ignored) host.log.detail(`  ${shortPath(host, file)}`);
}
