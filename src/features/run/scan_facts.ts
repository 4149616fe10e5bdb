/**
 * The facts behind a launch that looked for a shared pin, in the form that auto mode's script checks. They cover each
 * folder that a scan of the current folder or of its repository lists. Each starts with a letter and a path:
 *
 *     d   a folder; the next line lists its visible folders, `.roc` files and files with no extension
 *     e   something exists there
 *     a   nothing exists there
 *     n   a file with no extension that is not a Roc script
 *     f   a file that is absent, or else is followed by its path again, its deciding lines and `.`
 */
import type { Context } from "../../core/cache/context.ts";
import { isRocFile } from "../../core/headers/roc_files.ts";
import { VERSION_FILE } from "../../core/headers/version_file.ts";
import { foldersInRepository, IGNORE_FILE } from "../../core/workspace/gitignore.ts";
import { scanFolder } from "../../core/workspace/scan.ts";
import { holdsAllProjects } from "../../core/workspace/workspace.ts";
import { unless } from "../../system/base/expected_errors.ts";
import { KiB } from "../../system/base/limits.ts";
import { compareText } from "../../system/base/units.ts";
import { exists, type FolderEntry, lstat } from "../../system/host/files/read.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { path } from "../../system/host/paths.ts";
import { asBytes, readDecidingLines, readLines } from "./answer_lines.ts";

/** Checking more than this in a shell is no quicker than starting rocup. Other files cost the script very little. */
const MAX_LISTED_ENTRIES = 200;
const MAX_OTHER_FILES = 5000;

class TooManyFacts extends Error {}

/** Undefined if the facts cannot be recorded, and the script has to ask every time. */
export function scanFacts(context: Context, folder: string): string[] | undefined {
  const listings = unless((error) => error instanceof TooManyFacts, () => listScannedFolders(context, folder));
  if (!listings) return undefined;
  const above = foldersInRepository(folder).filter((each) => !listings.has(each));
  const facts = [...above, ...listings.keys()].map(gitFact);
  const files = repositoryTop(folder) === undefined ? [] : above.map((each) => path.join(each, IGNORE_FILE));
  for (const [each, children] of listings) {
    facts.push(`d${asBytes(each)}`, children.map(listingOf).join(""));
    // rocup never scans a home folder. Only a header directly in it would make it a project.
    const isHome = holdsAllProjects(context, each);
    const names = children.filter((child) => !child.isDirectory() && (!isHome || child.name.endsWith(".roc")));
    files.push(...[...names.map(({ name }) => name), VERSION_FILE, IGNORE_FILE].map((name) => path.join(each, name)));
  }
  const ofFiles = files.map(fileFacts);
  return ofFiles.every((each) => each !== undefined) ? [...facts, ...ofFiles.flat()] : undefined;
}

function listScannedFolders(context: Context, folder: string): Map<string, FolderEntry[]> {
  const listings = new Map<string, FolderEntry[]>();
  let [listed, others] = [0, 0];
  function onFolder(each: string, children: FolderEntry[]): void {
    if (listings.has(each)) return;
    const relevant = children.filter(isListed).sort((a, b) => compareText(a.name, b.name));
    listings.set(each, relevant);
    listed += relevant.length;
    others += children.length - relevant.length;
    if (listed > MAX_LISTED_ENTRIES || others > MAX_OTHER_FILES) throw new TooManyFacts();
  }
  for (const top of new Set([folder, repositoryTop(folder) ?? folder])) {
    scanFolder(top, { onFolder, isShallow: holdsAllProjects(context, top) });
  }
  return listings;
}

function isListed(entry: FolderEntry): boolean {
  const { name } = entry;
  return !name.startsWith(".") && (entry.isDirectory() || name.endsWith(".roc") || !name.includes("."));
}

function listingOf(entry: FolderEntry): string {
  return `/${entry.isSymbolicLink() ? "L" : entry.isDirectory() ? "d" : "f"}${asBytes(entry.name)}`;
}

export function gitFact(folder: string): string {
  const file = path.join(folder, ".git");
  return (exists(file) ? "e" : "a") + asBytes(file);
}

function fileFacts(file: string): string[] | undefined {
  const stats = lstat(file);
  if (!stats) return [`f${asBytes(file)}`];
  // What a symlink means depends on where it leads, which these facts do not cover.
  if (!stats.isFile()) return undefined;
  const name = path.basename(file);
  if (!name.includes(".") && !isRocFile(file)) {
    // The script reads the first line of such a file, so that line has to be short.
    const start = readStart(file, KiB);
    return start.length < KiB || start.includes(NEWLINE) ? [`n${asBytes(file)}`] : undefined;
  }
  const lines = name === IGNORE_FILE ? readLines(file).lines : readDecidingLines(file)?.lines;
  return lines && [`f${asBytes(file)}`, asBytes(file), ...lines, "."];
}

const NEWLINE = 10;
