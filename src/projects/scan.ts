/** Finding the files of a project in a folder and below it. */
import { RocupError } from "../base/errors.ts";
import { isUnreadable, unless } from "../base/expected_errors.ts";
import { LIMITS } from "../base/limits.ts";
import { VERSION_FILE } from "../headers/version_file.ts";
import { isFile, listFolder } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { IGNORE_FILE, inheritedRules, isIgnored, rulesBelow, withRulesIn } from "./gitignore.ts";

export interface ProjectFiles {
  /** `.roc` files, and files with no ending, which may be scripts. */
  sources: string[];
  versionFiles: string[];
  /** Folders that this user may not list. */
  closedFolders: string[];
}

/** Skips hidden folders, `node_modules`, other repositories, links to folders, and what `.gitignore` ignores. */
export function scanFolder(top: string): ProjectFiles {
  const found: ProjectFiles = { sources: [], versionFiles: [], closedFolders: [] };
  const waiting = [{ folder: top, outerRules: inheritedRules(top) }];
  let seen = 0;
  for (const { folder, outerRules } of waiting) {
    const children = folder === top ? listFolder(folder) : unless(isUnreadable, () => listFolder(folder));
    if (!children) {
      found.closedFolders.push(folder);
      continue;
    }
    const has = (wanted: string): boolean => children.some(({ name }) => name === wanted);
    if (folder !== top && has(".git")) continue;
    seen += children.length;
    if (seen > LIMITS.projectFiles.max) throw new TooManyFilesError(top);

    const rules = has(IGNORE_FILE) ? withRulesIn(folder, outerRules) : outerRules;
    for (const child of children) {
      const { name } = child;
      const file = path.join(folder, name);
      if (name === VERSION_FILE && isFile(file)) found.versionFiles.push(file);
      if (name.startsWith(".") || name === "node_modules") continue;
      if (child.isDirectory()) {
        if (!isIgnored(rules, file + path.sep)) waiting.push({ folder: file, outerRules: rulesBelow(rules, file) });
      } else if (name.endsWith(".roc") || !name.includes(".")) {
        if ((child.isFile() || isFile(file)) && !isIgnored(rules, file)) found.sources.push(file);
      }
    }
  }
  return { ...found, sources: found.sources.sort(), versionFiles: found.versionFiles.sort() };
}

export class TooManyFilesError extends RocupError {
  constructor(folder: string) {
    super(`${folder} is past the limit of ${LIMITS.projectFiles.words}`, {
      hints: ["run this in the project's own folder; if that is it, list its build output in .gitignore"],
    });
  }
}
