/**
 * The facts behind a launch that looked for a shared pin, in the form that auto mode's script checks. They cover more
 * than the scan read, since they take no account of `.gitignore`. Each starts with a letter and a path:
 *
 *     d   a folder; the next line lists its visible entries
 *     e   something exists there
 *     a   nothing exists there
 *     n   a file with no extension that is not a Roc script
 *     f   a file that is absent, or else is followed by its path again, its deciding lines and `.`
 */
import type { Context } from "../../core/cache/context.ts";
import { isRocFile } from "../../core/headers/roc_files.ts";
import { VERSION_FILE } from "../../core/headers/version_file.ts";
import { foldersInRepository, IGNORE_FILE } from "../../core/workspace/gitignore.ts";
import { holdsAllProjects } from "../../core/workspace/workspace.ts";
import { KiB } from "../../system/base/limits.ts";
import { compareText } from "../../system/base/units.ts";
import { exists, type FolderEntry, listFolder, lstat } from "../../system/host/files/read.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { path } from "../../system/host/paths.ts";
import { asBytes, readDecidingLines, readLines } from "./answer_lines.ts";

/** Checking more entries than this in a shell is no quicker than starting rocup. */
const MAX_ENTRIES = 200;

/** Undefined if the facts cannot be recorded, and the script has to ask every time. */
export function scanFacts(context: Context, folder: string): string[] | undefined {
  const top = repositoryTop(folder);
  const facts = foldersInRepository(folder).map(gitFact);
  const waiting = new Set([folder, top ?? folder]);
  let entries = 0;
  for (const each of waiting) {
    const children = listFolder(each).filter(({ name }) => !name.startsWith("."))
      .sort((a, b) => compareText(a.name, b.name));
    entries += children.length;
    if (entries > MAX_ENTRIES) return undefined;
    facts.push(`d${asBytes(each)}`, children.map(listingOf).join(""), gitFact(each));

    // rocup never scans below a home folder. Only a header directly in it would make it a project.
    const isHome = holdsAllProjects(context, each);
    const isCandidate = ({ name }: FolderEntry): boolean => name.endsWith(".roc") || (!isHome && !name.includes("."));
    const files = children.filter((child) => !child.isDirectory() && isCandidate(child)).map(({ name }) => name);
    for (const name of [...files, VERSION_FILE, IGNORE_FILE]) {
      const ofFile = fileFacts(path.join(each, name));
      if (!ofFile) return undefined;
      facts.push(...ofFile);
    }
    for (const child of isHome ? [] : children) {
      if (child.isDirectory() && child.name !== "node_modules") waiting.add(path.join(each, child.name));
    }
  }
  return facts;
}

function listingOf(entry: FolderEntry): string {
  return `/${entry.isSymbolicLink() ? "L" : entry.isDirectory() ? "d" : "f"}${asBytes(entry.name)}`;
}

function gitFact(folder: string): string {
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
