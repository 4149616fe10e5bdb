/**
 * The Workspace is rocup's model of a project. A command loads it once and passes it on, and asks it every question
 * about the project, so that all commands give the same answers.
 *
 * This file finds the root files: the apps, packages and platforms that the compiler can be started on. The other
 * files in this folder answer the remaining questions, on demand:
 *
 * - pins.ts: which pins does the project have?
 * - compilers.ts: which compiler does each file get, and why? detect/ guesses one when nothing is pinned.
 * - rules.ts: which dependency rules does that compiler apply?
 * - imports.ts: which local files does a root import or embed?
 * - rocupignore.ts: which files should not be given to the compiler?
 * - edits.ts: what would these edits give, and which roots do they affect?
 * - needs.ts: which cache entries does the project need?
 *
 * A Workspace never changes after it is loaded, except that its graph grows as packages are opened. Loading one runs
 * no program and makes no request. Launching `roc FILE` loads none: it applies the same per-file rule directly.
 */
import { RocupError } from "../../system/base/errors.ts";
import { isUnreadable } from "../../system/base/expected_errors.ts";
import { isFolder, realPath, stat } from "../../system/host/files/read.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { nearestMain } from "../headers/find_pin.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import type { CompilerRequest } from "./compiler_request.ts";
import { isHeaderInRocFile, type ProjectFiles, readFolder, readNamedFile, readOneFolder } from "./roots.ts";
import { reportSkippedScan, type ScanOptions, TooManyFilesError } from "./scan.ts";
import { createSourceReader, type SourceReader } from "./source_reader.ts";

export interface Workspace extends ProjectFiles {
  /** The file or folder that the workspace was loaded for. */
  place: string;
  /** The project's top folder. It is above `place` when the project is that of a `main.roc` there. */
  folder: string;
  /** `place` had no root within the scope, so the roots come from further down or from the `main.roc` above. */
  isWidened: boolean;
  /** The compiler that replaces every pin, such as the one in ROCUP_VERSION. */
  override?: CompilerRequest;
  reader: SourceReader;
}

/**
 * How far to look for roots when the place is a folder.
 *
 * - `folder`: only in the folder itself. If that has no `.roc` file with a header, as `recursive`.
 * - `recursive`: in the folder and below it.
 * - `repository`: in the whole git repository that the folder is in. Outside a repository, as `recursive`.
 */
export type Scope = "folder" | "recursive" | "repository";

export interface LoadOptions extends Pick<Workspace, "override">, Pick<ScanOptions, "includesIgnored"> {
  /** A file or a folder. The default is the current folder. */
  place?: string;
  /** The default is `recursive`. */
  scope?: Scope;
  /** Refuses a folder that holds all of the user's projects. Commands that edit or run every root need this. */
  refusesHome?: boolean;
  /** Returns a workspace with no files, instead of throwing a `NoProjectError`. */
  allowsEmpty?: boolean;
  /** The reader of a workspace that the command has loaded already. */
  reader?: SourceReader;
}

export class NoProjectError extends RocupError {}

export function loadWorkspace(context: Context, options: LoadOptions = {}): Workspace {
  const { override, reader = createSourceReader() } = options;
  const place = resolvePlace(context, options);
  if (options.refusesHome && holdsAllProjects(context, place)) {
    throw new NoProjectError(`there is no Roc project in ${place} itself, and it holds all of your projects`, {
      hints: ["go to the project's folder"],
    });
  }
  context.log.detail(`loading the project at ${place}`);
  const workspace = { place, override, reader, ...findFiles(reader, place, options) };
  if (options.allowsEmpty || !isEmpty(workspace)) return workspace;
  throw new NoProjectError(`there is no Roc project in ${place}: no Roc file is in it, and no ${MAIN_FILE} above it`, {
    hints: ["go to the project's folder, or name it"],
  });
}

/**
 * Loads a workspace for work that can go on without one. The result may be empty. It is undefined for a home folder
 * that is refused, and for a folder with too many files, about which it warns.
 *
 * @param purpose What is skipped if there are too many files. It follows the words "could not".
 * @param options With `mayBeAnyFolder`, there is no warning about a large folder in which no Roc file was seen.
 */
export function tryLoadWorkspace(
  context: Context,
  purpose: string,
  options: LoadOptions & { mayBeAnyFolder?: boolean } = {},
): Workspace | undefined {
  try {
    return loadWorkspace(context, { refusesHome: true, ...options, allowsEmpty: true });
  } catch (error) {
    const isTooLarge = error instanceof TooManyFilesError;
    if (!isTooLarge && !(error instanceof NoProjectError) && !isUnreadable(error)) throw error;
    if (isTooLarge && (error.hasRocFiles || !options.mayBeAnyFolder)) reportSkippedScan(context, purpose, error);
    return undefined;
  }
}

export function isEmpty({ roots, modules, versionFiles, unreadable }: ProjectFiles): boolean {
  return roots.length + modules.length + versionFiles.length + unreadable.length === 0;
}

/** A folder is given by its real path. A file keeps the name that the user typed. */
function resolvePlace({ cwd }: Context, { place = ".", scope }: LoadOptions): string {
  const named = path.resolve(cwd, place);
  const stats = stat(named);
  if (!stats) throw new RocupError(`${named} does not exist`, { hints: ["name a project's folder, or a Roc file"] });
  if (!stats.isDirectory()) return named;
  const folder = realPath(named) ?? named;
  return scope === "repository" ? repositoryTop(folder) ?? folder : folder;
}

type Found = Omit<Workspace, "place" | "override" | "reader">;

function findFiles(reader: SourceReader, place: string, { scope, includesIgnored }: LoadOptions): Found {
  if (!isFolder(place)) {
    const files = readNamedFile(reader, place);
    const own = { ...files, folder: path.dirname(place), isWidened: false };
    return files.roots.length + files.unreadable.length > 0 ? own : withMainAbove(reader, own);
  }
  if (scope === "folder") {
    const files = readOneFolder(reader, place);
    const hasOwnHeader = files.unreadable.length > 0 || files.roots.some(isHeaderInRocFile);
    if (hasOwnHeader) return { ...files, folder: place, isWidened: false };
  }
  const files = readFolder(reader, place, { includesIgnored });
  const own = { ...files, folder: place, isWidened: scope === "folder" };
  return files.roots.length + files.unreadable.length > 0 ? own : withMainAbove(reader, own);
}

/** Modules belong to the nearest `main.roc` above them, since that is where the compiler gets their packages from. */
function withMainAbove(reader: SourceReader, own: Found): Found {
  const main = nearestMain(own.folder);
  if (main === undefined || own.modules.includes(main)) return own;
  const above = readNamedFile(reader, main);
  const modules = [...above.modules, ...own.modules];
  return { ...above, modules, closedFolders: own.closedFolders, folder: path.dirname(main), isWidened: true };
}

/** A home folder, or one above it, holds all of someone's projects, and is not one itself unless it has a header. */
export function holdsAllProjects({ folders }: Context, place: string): boolean {
  const [home = "", folder = ""] = [folders.home, place].map((each) => realPath(each) ?? each);
  return isInside(home + path.sep, folder) &&
    !readOneFolder(createSourceReader(), folder).roots.some(isHeaderInRocFile);
}

/** Returns a function that calls `compute` once for each workspace, which is its last argument. */
export function perWorkspace<Args extends [...unknown[], Workspace], T>(
  compute: (...args: Args) => T,
): (...args: Args) => T {
  const values = new WeakMap<Workspace, T>();
  return (...args) => {
    const workspace = args.at(-1) as Workspace;
    if (!values.has(workspace)) values.set(workspace, compute(...args));
    return values.get(workspace) as T;
  };
}
