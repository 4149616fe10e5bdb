/** Which files the compiler has to be given, one at a time, to see all of a project. */
import ignore from "ignore";
import { RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { isFile, isFolder, realPath } from "../../system/host/files/read.ts";
import { ancestors, isInside, path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { isHeaderlessApp } from "../headers/roc_files.ts";
import {
  findProjectIfAny,
  findProjectToEdit,
  holdsAllProjects,
  isRocFile,
  type Project,
  warnOfClosedFolders,
} from "../workspace/project.ts";
import { scanFolder } from "../workspace/scan.ts";

/** Some roots, and the project that decides the compiler of those with no pin. */
export interface Selection {
  project: Project;
  files: string[];
}

/** `exclude` holds patterns as in a `.gitignore` in the current folder. */
export function selectRoots(context: Context, places: string[], exclude: string[] = []): Selection[] {
  const unused = new Set(exclude);
  const excluders = exclude.map((pattern) => ({ pattern, matches: excluder(context, pattern) }));
  function isExcluded(file: string): boolean {
    const matching = excluders.filter(({ matches }) => matches(file));
    for (const { pattern } of matching) unused.delete(pattern);
    return matching.length > 0;
  }
  const selections = new Map<string, Selection>();
  const seen = new Set<string>();
  let around: Project | undefined;
  for (const place of places.length > 0 ? places : ["."]) {
    const named = path.resolve(context.cwd, place);
    const own = findProjectToEdit(context, place);
    if (isFile(named) && !isRocFile(named) && !own.roots.has(named)) {
      throw new RocupError(`${named} is not a Roc file`, { hints: ["name a .roc file, or a folder of them"] });
    }
    for (const { message, hints } of own.unreadable) context.log.warn(`skipped a file: ${message}`, { hints });
    warnOfClosedFolders(context.log, own);
    const files = (isFile(named) ? [named] : rootsAt(context, own, named)).filter((file) =>
      !seen.has(file) && !isExcluded(file)
    );
    for (const file of files) seen.add(file);

    // One root gets the compiler that it would get among the rest, or a failure could not be repeated alone.
    if (named === context.cwd) around = own;
    else if (isInside(named, context.cwd) && !holdsAllProjects(context)) around ??= findProjectIfAny(context);
    const project = around && files.every((file) => around?.roots.has(file) || around?.modules.includes(file))
      ? around
      : own;
    const key = project === around ? "" : named;
    if (files.length > 0) selections.set(key, { project, files: [...selections.get(key)?.files ?? [], ...files] });
  }
  for (const pattern of unused) context.log.note(commandHint`note: --exclude ${pattern} matches no root`);
  if (selections.size > 0) return [...selections.values()];
  throw unused.size < exclude.length
    ? new RocupError("--exclude leaves no root", { hints: ["its patterns are as in a .gitignore in this folder"] })
    : new RocupError(`there is no Roc file in ${places.join(", ") || "this folder"}`, {
      hints: ["go to the project's folder, or name it"],
    });
}

/** The apps, packages and platforms, with a header or without. Where there is none, each module stands alone. */
export function rootsOf({ roots, modules }: Pick<Project, "roots" | "modules">): string[] {
  const all = [...roots.keys(), ...modules.filter(isHeaderlessApp)].sort();
  return all.length > 0 ? all : modules;
}

/** A folder with no header in it stands for the `main.roc` above in other commands, but that need not reach its files. */
function rootsAt(context: Context, project: Project, folder: string): string[] {
  const real = realPath(folder) ?? folder;
  if (project.folder === real) return rootsOf(project);
  const modules = scanFolder(real).sources.filter(isRocFile);
  return modules.length === 0 && folder === context.cwd ? rootsOf(project) : rootsOf({ roots: new Map(), modules });
}

/** An absolute pattern, or one that starts with `..`, is matched against the whole path. */
function excluder({ cwd }: Context, pattern: string): (file: string) => boolean {
  const slashed = (text: string): string => text.replaceAll(path.sep, "/");
  const top = ancestors(cwd).at(-1) ?? cwd;
  const isWhole = /^\.\.([/\\]|$)/.test(pattern) ||
    (path.isAbsolute(pattern) && isFolder(ancestors(pattern).at(-2) ?? pattern));
  const rule = isWhole
    ? `/${slashed(path.relative(top, path.resolve(cwd, pattern)))}`
    : slashed(pattern).replace(/^\.\//, "/");
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(rule);
  return (file) => rules.ignores(slashed(path.relative(isWhole ? top : cwd, file)));
}
