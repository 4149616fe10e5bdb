/** The one notion of a project: the apps, packages and platforms at or below a folder. */
import { utf8Text } from "../../system/base/bytes.ts";
import { explain, RocupError } from "../../system/base/errors.ts";
import { isUnreadable, isUnusable, unless } from "../../system/base/expected_errors.ts";
import type { Log } from "../../system/base/log.ts";
import { count } from "../../system/base/units.ts";
import { isFile, isSymlink, realPath, stat } from "../../system/host/files/read.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import type { Host } from "../../system/host/host.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { nearestMain } from "../headers/find_pin.ts";
import type { Header } from "../headers/header.ts";
import { MAIN_FILE, malformedHeader, readHeader, ROC_SHEBANG } from "../headers/read_header.ts";
import { isHeaderlessApp, rootsIn } from "../headers/roc_files.ts";
import { VERSION_FILE } from "../headers/version_file.ts";
import { type ProjectFiles, scanFolder, TooManyFilesError } from "./scan.ts";

export interface Project {
  folder: string;
  /** Each file with an `app`, `package` or `platform` header, in order of path. */
  roots: Map<string, Header>;
  /** Its other Roc files, in order of path. */
  modules: string[];
  versionFiles: string[];
  /** Files that could not be read, and so may be roots too. */
  unreadable: RocupError[];
  closedFolders: string[];
}

export class NoProjectError extends RocupError {}

/**
 * A folder with no root at or below it, or a module, stands for the nearest `main.roc` above. Failing that, Roc files
 * or a pin still make a project, which needs a compiler and nothing else.
 */
export function findProject({ cwd }: Pick<Host, "cwd">, given = "."): Project {
  const named = path.resolve(cwd, given);
  const stats = stat(named);
  const place = stats?.isDirectory() && realPath(named) || named;
  if (!stats) throw new RocupError(`${place} does not exist`, { hints: ["name a project's folder, or a Roc file"] });
  const folder = stats.isDirectory() ? place : path.dirname(place);
  const files = stats.isDirectory() ? scanFolder(place) : filesBeside(place);
  const sources = files.sources.filter((file) => file === place || isRocFile(file));
  const project = readProject(folder, { ...files, sources });
  if (project.roots.size + project.unreadable.length > 0) return project;

  const main = nearestMain(folder);
  if (main !== undefined && !sources.includes(main)) return readProject(path.dirname(main), filesBeside(main));
  if (sources.length + files.versionFiles.length > 0) return project;
  throw new NoProjectError(`there is no Roc project in ${place}: no Roc file is in it, and no ${MAIN_FILE} above it`, {
    hints: ["go to the project's folder, or name it"],
  });
}

/** As `findProject`, for work that can do without one. */
export function findProjectIfAny(host: Pick<Host, "cwd">, given?: string): Project | undefined {
  try {
    return findProject(host, given);
  } catch (error) {
    if (error instanceof NoProjectError || error instanceof TooManyFilesError) return undefined;
    throw error;
  }
}

/** A script needs no `.roc` ending: its first line says what it is. */
export function isRocFile(file: string): boolean {
  if (file.endsWith(".roc")) return true;
  const start = unless(isUnreadable, () => readStart(file, 128));
  return start !== undefined && ROC_SHEBANG.test(utf8Text(start));
}

/** Whether a file is a symlink to something that neither its name nor its contents show to be Roc source. */
export function isLinkToOtherFile(file: string): boolean {
  const target = isSymlink(file) ? realPath(file) : undefined;
  if (target === undefined || isRocFile(target) || isHeaderlessApp(target)) return false;
  const header = unless(isUnusable, () => readHeader(target));
  return !header || header.kind === "none" || header.mistake !== undefined;
}

function filesBeside(file: string): ProjectFiles {
  return {
    sources: [file],
    versionFiles: [path.join(path.dirname(file), VERSION_FILE)].filter(isFile),
    closedFolders: [],
  };
}

function readProject(folder: string, { sources, ...others }: ProjectFiles): Project {
  const project: Project = { ...others, folder, roots: new Map(), modules: [], unreadable: [] };
  for (const file of sources) {
    try {
      const header = readHeader(file);
      if (header && header.kind !== "none") project.roots.set(file, header);
      else if (header) project.modules.push(file);
    } catch (error) {
      project.unreadable.push(explain(error));
    }
  }
  return project;
}

export function headerProblems({ roots, unreadable }: Project): RocupError[] {
  return [...unreadable, ...[...roots].flatMap(([file, { mistake }]) => mistake ? malformedHeader(file, mistake) : [])];
}

/** For commands that edit: a file that cannot be read may hold an entry that would be left behind. */
export function requireReadable(log: Log, project: Project): void {
  const [problem] = headerProblems(project);
  if (problem) throw problem;
  warnOfClosedFolders(log, project);
}

/** This is only a warning, since a folder that cannot be read is usually the data of a container. */
export function warnOfClosedFolders(log: Log, { closedFolders }: Project): void {
  if (closedFolders.length === 0) return;
  log.warn(`skipped ${count(closedFolders.length, "folder")} that cannot be read`, {
    details: closedFolders.slice(0, 5),
    hints: ["make that readable, or list it in .gitignore"],
  });
}

/** As `findProject`, for a command that may edit every file of it. */
export function findProjectToEdit(context: Context, given = "."): Project {
  if (!holdsAllProjects(context, given)) return findProject(context, given);
  const folder = path.resolve(context.cwd, given);
  throw new NoProjectError(`there is no Roc project in ${folder} itself, and it holds all of your projects`, {
    hints: ["go to the project's folder"],
  });
}

/** A home folder, or one above it, holds all of someone's projects, and is not one itself. */
export function holdsAllProjects({ cwd, folders }: Context, given = "."): boolean {
  const [home = "", folder = ""] = [folders.home, path.resolve(cwd, given)].map((each) => realPath(each) ?? each);
  return isInside(home + path.sep, folder) && rootsIn(folder).length === 0;
}
