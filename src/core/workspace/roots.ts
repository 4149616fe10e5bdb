/** Sorting a project's Roc files into roots and modules. */
import { explain, type RocupError } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import type { Log } from "../../system/base/log.ts";
import { count } from "../../system/base/units.ts";
import { isFile, isSymlink } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { nearestMain, startAt } from "../headers/find_pin.ts";
import type { Header } from "../headers/header.ts";
import { MAIN_FILE, malformedHeader } from "../headers/read_header.ts";
import { isRocFile } from "../headers/roc_files.ts";
import { VERSION_FILE } from "../headers/version_file.ts";
import { scanFolder, type ScanOptions } from "./scan.ts";
import type { SourceReader } from "./source_reader.ts";

/** A file that the compiler can be started on: an app, a package or a platform. */
export interface Root {
  /** The path under which the file was found. Messages and the compiler are given this one. */
  file: string;
  /** Two paths lead to the same root if their ids are equal. See `rootId`. */
  id: string;
  /** Its `kind` is `none` for an app that has no header. */
  header: Header;
}

export interface UnreadableFile {
  file: string;
  problem: RocupError;
}

export interface ProjectFiles {
  /** In order of path. */
  roots: Root[];
  /** The other Roc files, in order of path. */
  modules: string[];
  versionFiles: string[];
  /** Files that could not be read, and so may be roots too. */
  unreadable: UnreadableFile[];
  /** Folders that this user may not list. */
  closedFolders: string[];
}

/**
 * A root is identified by its real path, so a symlink to it is not a second root. The exception is a symlink named
 * `main.roc`, which the compiler combines with the modules in the link's own folder.
 */
export function rootId(reader: SourceReader, file: string): string {
  return startAt(file, reader.realPath).file;
}

export function hasHeader({ header }: Root): boolean {
  return header.kind !== "none";
}

/** A script with no extension is a root too, but it does not make its folder the top of a project. */
export function isHeaderInRocFile(root: Root): boolean {
  return hasHeader(root) && root.file.endsWith(".roc");
}

export function readFolder(reader: SourceReader, folder: string, options: ScanOptions): ProjectFiles {
  const { sources, links, ...others } = scanFolder(folder, options);
  // The scan follows no symlink to a folder, so it knows these real paths without asking the system for each.
  if (reader.realPath(folder) === folder) reader.addRealPaths(sources.filter((file) => !links.has(file)));
  return { ...others, ...sortFiles(reader, sources.filter(isRocFile)) };
}

/** A file that the user names is read whatever its extension. */
export function readNamedFile(reader: SourceReader, file: string): ProjectFiles {
  const versionFiles = [path.join(path.dirname(file), VERSION_FILE)].filter(isFile);
  return { versionFiles, closedFolders: [], ...sortFiles(reader, [file]) };
}

/** The files directly in a folder, including those that git ignores. */
export function readOneFolder(reader: SourceReader, folder: string): ProjectFiles {
  return readFolder(reader, folder, { isShallow: true, includesIgnored: true });
}

/** The file that stands for a folder: its `main.roc`, or else its only `.roc` file with a header. */
export function mainFileOf(reader: SourceReader, folder: string): string | undefined {
  const main = path.join(folder, MAIN_FILE);
  if (isFile(main)) return main;
  const { roots, unreadable: [first] } = readOneFolder(reader, folder);
  if (first) throw first.problem;
  const [only, second] = roots.filter(isHeaderInRocFile);
  return second ? undefined : only?.file;
}

function sortFiles(reader: SourceReader, files: string[]): Pick<ProjectFiles, "roots" | "modules" | "unreadable"> {
  const found: Root[] = [];
  const modules: string[] = [];
  const unreadable: UnreadableFile[] = [];
  for (const file of files) {
    try {
      const source = reader.read(file);
      if (source?.isRoot) found.push({ file, id: rootId(reader, file), header: source.header });
      else if (source || isSymlink(file)) modules.push(file);
    } catch (error) {
      unreadable.push({ file, problem: explain(error) });
    }
  }
  // Of several paths to one root, the real one is kept.
  const kept = new Map<string, Root>();
  for (const root of found) if (root.file === root.id || !kept.has(root.id)) kept.set(root.id, root);
  return { roots: found.filter((root) => kept.get(root.id) === root), modules, unreadable };
}

/** The files to give to the compiler, one at a time. Where there is no root, each module stands alone. */
export function filesToCompile({ roots, modules }: Pick<ProjectFiles, "roots" | "modules">): string[] {
  return roots.length > 0 ? roots.map(({ file }) => file) : modules;
}

/** The file whose header lists the packages that this file can use. For a module, that is the nearest `main.roc`. */
export function headerFileFor(reader: SourceReader, file: string): string {
  const isModule = unless(isUnusable, () => reader.read(file))?.isRoot === false;
  return isModule ? nearestMain(path.dirname(file)) ?? file : file;
}

export function readErrors({ unreadable }: ProjectFiles): RocupError[] {
  return unreadable.map(({ problem }) => problem);
}

export function headerProblems(files: ProjectFiles): RocupError[] {
  const { roots } = files;
  const malformed = roots.flatMap(({ file, header }) => header.mistake ? malformedHeader(file, header.mistake) : []);
  return [...readErrors(files), ...malformed];
}

/** For commands that edit: a file that cannot be read may hold an entry that would be left behind. */
export function requireReadable(log: Log, files: ProjectFiles): void {
  const [problem] = headerProblems(files);
  if (problem) throw problem;
  warnOfClosedFolders(log, files);
}

/** This is only a warning, since a folder that cannot be read is usually the data of a container. */
export function warnOfClosedFolders(log: Log, { closedFolders }: ProjectFiles): void {
  if (closedFolders.length === 0) return;
  log.warn(`skipped ${count(closedFolders.length, "folder")} that cannot be read`, {
    details: closedFolders.slice(0, 5),
    hints: ["make that readable, or list it in .gitignore"],
  });
}
