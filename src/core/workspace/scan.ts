/** Finding the files of a project in a folder and below it. */
import { RocupError } from "../../system/base/errors.ts";
import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { LIMITS } from "../../system/base/limits.ts";
import { exists, type FolderEntry, isFile, listFolder } from "../../system/host/files/read.ts";
import { type Host, perHost } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import { isVersionFile, VERSION_FILE } from "../headers/version_file.ts";
import { IGNORE_FILE, inheritedRules, isIgnored, rulesBelow, withRulesIn } from "./gitignore.ts";

export interface ScannedFiles {
  /** `.roc` files, and files with no extension, which may be scripts. */
  sources: string[];
  versionFiles: string[];
  /** The files in `sources` and `versionFiles` that are symlinks. */
  links: Set<string>;
  /** Folders that this user may not list. */
  closedFolders: string[];
}

export interface ScanOptions {
  /** Does not enter any folder. */
  isShallow?: boolean;
  /** Also takes what `.gitignore` ignores and what is in other repositories, however many files that makes. */
  includesIgnored?: boolean;
  /** Called for each folder that the scan lists. */
  onFolder?(folder: string, children: FolderEntry[]): void;
}

const NOT_THE_PROJECTS = ["node_modules", ".git", ".hg", ".jj", ".svn"];

/** Skips hidden folders, `node_modules`, other repositories, links to folders, and what `.gitignore` ignores. */
export function scanFolder(top: string, options: ScanOptions = {}): ScannedFiles {
  const isWanted = (name: string): boolean =>
    name === VERSION_FILE || (!name.startsWith(".") && (name.endsWith(".roc") || !name.includes(".")));
  const { files, ...others } = walkFolder(top, { ...options, isWanted });
  return {
    sources: files.filter((file) => !isVersionFile(file)),
    versionFiles: files.filter(isVersionFile),
    ...others,
  };
}

/** Every file that belongs to a project, in hidden folders too. */
export function listAllFiles(top: string): string[] {
  return walkFolder(top, { isWanted: () => true, entersHidden: true }).files;
}

function walkFolder(
  top: string,
  { isWanted, entersHidden, isShallow, includesIgnored, onFolder }: ScanOptions & {
    isWanted(name: string): boolean;
    entersHidden?: boolean;
  },
): Pick<ScannedFiles, "links" | "closedFolders"> & { files: string[] } {
  const links = new Set<string>();
  const files: string[] = [];
  const closedFolders: string[] = [];
  const waiting = [{ folder: top, outerRules: includesIgnored ? [] : inheritedRules(top) }];
  let seen = 0;
  for (const { folder, outerRules } of waiting) {
    const children = folder === top ? listFolder(folder) : unless(isUnreadable, () => listFolder(folder));
    if (!children) {
      closedFolders.push(folder);
      continue;
    }
    onFolder?.(folder, children);
    const has = (wanted: string): boolean => children.some(({ name }) => name === wanted);
    if (folder !== top && has(".git") && !includesIgnored) continue;
    seen += children.length;
    if (seen > LIMITS.projectFiles.max && !includesIgnored) {
      throw new TooManyFilesError(
        top,
        files.some((file) => file.endsWith(".roc")),
      );
    }

    const rules = has(IGNORE_FILE) && !includesIgnored ? withRulesIn(folder, outerRules) : outerRules;
    for (const child of children) {
      const { name } = child;
      const file = path.join(folder, name);
      if (NOT_THE_PROJECTS.includes(name)) continue;
      if (child.isDirectory()) {
        const isSkipped = isShallow || (name.startsWith(".") && !entersHidden) || isIgnored(rules, file + path.sep);
        if (!isSkipped) waiting.push({ folder: file, outerRules: rulesBelow(rules, file) });
      } else if (isWanted(name) && (child.isFile() || isFile(file) || (name === MAIN_FILE && !exists(file)))) {
        // A `main.roc` that is a broken symlink is listed, so that `check` and `test` fail on it.
        if (!child.isFile()) links.add(file);
        // A pin decides what runs, whether git ignores it or not.
        if (name === VERSION_FILE || !isIgnored(rules, file)) files.push(file);
      }
    }
  }
  return { files: files.sort(), links, closedFolders };
}

export class TooManyFilesError extends RocupError {
  constructor(folder: string, readonly hasRocFiles: boolean) {
    super(`${folder} is past the limit of ${LIMITS.projectFiles.words}`, {
      hints: ["run this in the project's own folder; if that is it, list its build output in .gitignore"],
    });
  }
}

/** What this command has skipped because a folder was too large, in the words that follow "could not". */
export const skippedScans = perHost(() => new Set<string>());

/** Warns that an optional scan was skipped, once for each purpose. */
export function reportSkippedScan(host: Host, purpose: string, error: TooManyFilesError): void {
  if (skippedScans(host).has(purpose)) return;
  skippedScans(host).add(purpose);
  host.log.warn(`could not ${purpose}: ${error.message}`, {
    hints: ["if that includes build output, list it in .gitignore"],
  });
}
