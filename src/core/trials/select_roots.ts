/**
 * Which files the user has asked rocup to compile: the roots at some places, less those that are excluded or ignored.
 */
import ignore from "ignore";
import { RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { isFile, isFolder, realPath } from "../../system/host/files/read.ts";
import { ancestors, isInside, path, shortPath } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import { isRocFile } from "../headers/roc_files.ts";
import { filesReachedFrom } from "../workspace/imports.ts";
import { ROCUP_IGNORE_FILE, rocupIgnoreFilter } from "../workspace/rocupignore.ts";
import { hasHeader, rootId } from "../workspace/roots.ts";
import { type LoadOptions, loadWorkspace, type Workspace } from "../workspace/workspace.ts";

/** Some files to compile, and the workspace that decides the compiler of those with no pin. */
export interface Selection {
  workspace: Workspace;
  /** The files that are always given to the compiler. */
  files: string[];
  /** The other Roc files at the place. The compiler sees one only if something imports it. */
  others: string[];
  /** The files that `.rocupignore` leaves out. */
  ignored: string[];
  /** The roots that are ignored or excluded. The modules that they import are left out with them. */
  skippedRoots: string[];
}

/** Loads the workspace of a place that is given to `check`, `test` or `pin --search`. */
export function loadPlace(context: Context, options: LoadOptions): Workspace {
  const workspace = loadWorkspace(context, { ...options, refusesHome: true });
  const { place, roots } = workspace;
  if (isFile(place) && !isRocFile(place) && !roots.some((root) => root.file === place && hasHeader(root))) {
    throw new RocupError(`${place} is not a Roc file`, { hints: ["name a .roc file, or a folder of them"] });
  }
  return workspace;
}

/** The files at each workspace's place. `exclude` holds patterns as in a `.gitignore` in the current folder. */
export function selectRoots(context: Context, workspaces: Workspace[], exclude: string[] = []): Selection[] {
  const unused = new Set(exclude);
  const excluders = exclude.map((pattern) => ({ pattern, matches: excluder(context, pattern) }));
  function isExcluded(file: string): boolean {
    const matching = excluders.filter(({ matches }) => matches(file));
    for (const { pattern } of matching) unused.delete(pattern);
    return matching.length > 0;
  }
  const seen = new Set<string>();
  const selections = workspaces.map((workspace) => {
    const all = selectAtPlace(context, workspace);
    const files = all.files.filter((file) => !seen.has(rootId(workspace.reader, file)) && !isExcluded(file));
    for (const file of files) seen.add(rootId(workspace.reader, file));
    const skippedRoots = [...all.skippedRoots, ...all.files.filter(isExcluded)];
    return { ...all, files, skippedRoots, others: all.others.filter((file) => !isExcluded(file)) };
  });
  for (const pattern of unused) context.log.note(commandHint`note: --exclude ${pattern} matches no root`);
  if (seen.size > 0) return selections;

  if (unused.size < exclude.length) {
    throw new RocupError("--exclude leaves no root", { hints: ["its patterns are as in a .gitignore in this folder"] });
  }
  const places = workspaces.map(({ place }) => place === context.cwd ? "this folder" : shortPath(context, place));
  throw selections.some(({ ignored }) => ignored.length > 0)
    ? new RocupError(`${ROCUP_IGNORE_FILE} leaves out every Roc file in ${places.join(", ")}`, {
      hints: ["to run an ignored file anyway, name the file"],
    })
    : new RocupError(`there is no Roc file in ${places.join(", ")}`, {
      hints: ["go to the project's folder, or name it"],
    });
}

/** A folder of modules is run itself. The `main.roc` above it need not reach those modules, so it cannot stand in. */
function selectAtPlace({ cwd }: Context, workspace: Workspace): Selection {
  const { place } = workspace;
  if (isFile(place)) return { workspace, files: [place], others: [], ignored: [], skippedRoots: [] };
  const own = selectFiles(workspace, (file) => isInside(file, place));
  const isEmpty = own.files.length + own.ignored.length === 0;
  return isEmpty && place === (realPath(cwd) ?? cwd) ? selectFiles(workspace) : own;
}

/**
 * Selects a workspace's roots, or each of its modules if it has no root. A `main.roc` is selected whatever it holds,
 * and so is a file that cannot be read, because either may be a root that is broken.
 */
export function selectFiles(workspace: Workspace, isWanted = (_file: string): boolean => true): Selection {
  const isIgnored = rocupIgnoreFilter(workspace);
  const ignored: string[] = [];
  function select(files: string[]): string[] {
    const { true: left = [], false: kept = [] } = Object.groupBy(
      files.filter(isWanted),
      (file) => `${isIgnored(file)}`,
    );
    for (const file of left) ignored.push(file);
    return kept;
  }
  const roots = select(workspace.roots.map(({ file }) => file));
  const skippedRoots = [...ignored];
  const unreadable = select(workspace.unreadable.map(({ file }) => file));
  const modules = select(workspace.modules);
  const skippedModules = filesReachedFrom(workspace.reader, skippedRoots.map((file) => ({ file }))).sources;
  const standsAlone = (module: string): boolean =>
    path.basename(module) === MAIN_FILE || (roots.length === 0 && !skippedModules.has(module));
  const files = [...roots, ...unreadable, ...modules.filter(standsAlone)].sort();
  return { workspace, files, others: modules.filter((module) => !standsAlone(module)), ignored, skippedRoots };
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
