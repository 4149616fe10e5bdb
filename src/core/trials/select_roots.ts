/** Which files the compiler has to be given, one at a time, to see all of a project. */
import ignore from "ignore";
import { RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { isFile, isFolder, realPath } from "../../system/host/files/read.ts";
import { ancestors, isInside, path, shortPath } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { isRocFile } from "../headers/roc_files.ts";
import { filesToCompile, hasHeader, rootId } from "../workspace/roots.ts";
import { type LoadOptions, loadWorkspace, type Workspace } from "../workspace/workspace.ts";

/** Some files to compile, and the workspace that decides the compiler of those with no pin. */
export interface Selection {
  workspace: Workspace;
  files: string[];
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
    const { reader } = workspace;
    const files = filesAtPlace(context, workspace).filter((file) =>
      !seen.has(rootId(reader, file)) && !isExcluded(file)
    );
    for (const file of files) seen.add(rootId(reader, file));
    return { workspace, files };
  }).filter(({ files }) => files.length > 0);
  for (const pattern of unused) context.log.note(commandHint`note: --exclude ${pattern} matches no root`);
  if (selections.length > 0) return selections;
  const places = workspaces.map(({ place }) => place === context.cwd ? "this folder" : shortPath(context, place));
  throw unused.size < exclude.length
    ? new RocupError("--exclude leaves no root", { hints: ["its patterns are as in a .gitignore in this folder"] })
    : new RocupError(`there is no Roc file in ${places.join(", ")}`, {
      hints: ["go to the project's folder, or name it"],
    });
}

/** A folder of modules is run itself. The `main.roc` above it need not reach those modules, so it cannot stand in. */
function filesAtPlace({ cwd }: Context, workspace: Workspace): string[] {
  const { place, roots, modules } = workspace;
  if (isFile(place)) return [place];
  const own = filesToCompile({
    roots: roots.filter(({ file }) => isInside(file, place)),
    modules: modules.filter((file) => isInside(file, place)),
  });
  return own.length === 0 && place === (realPath(cwd) ?? cwd) ? filesToCompile(workspace) : own;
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
