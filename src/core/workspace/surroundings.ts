/** How a workspace relates to the files around it. The wider workspaces share its reader, so no file is read twice. */
import { repositoryTop } from "../../system/host/files/repository.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { reachesAny } from "./edits.ts";
import type { Root } from "./roots.ts";
import type { SourceReader } from "./source_reader.ts";
import { perWorkspace, tryLoadWorkspace, type Workspace } from "./workspace.ts";

const rootsByRealPath = perWorkspace(({ roots, reader }: Workspace) =>
  Map.groupBy(roots, ({ file }) => reader.realPath(file))
);

/** The root that a path leads to, under any of its names. */
export function findRoot(workspace: Workspace, file: string): Root | undefined {
  const sameFile = rootsByRealPath(workspace).get(workspace.reader.realPath(file));
  return sameFile?.find((root) => root.file === file) ?? sameFile?.[0];
}

const currentWorkspaces = new WeakMap<SourceReader, Workspace | undefined>();

/**
 * The project in the current folder, if it holds all of these files of a narrower workspace. Otherwise that workspace.
 * A file that is named on the command line must be treated as it would be among the rest of its project.
 */
export function enclosingWorkspace(context: Context, workspace: Workspace, files: string[]): Workspace {
  const { place, reader, override } = workspace;
  if (!isInside(place, context.cwd)) return workspace;
  if (!currentWorkspaces.has(reader)) {
    currentWorkspaces.set(reader, tryLoadWorkspace(context, "read the rest of the project", { reader, override }));
  }
  const current = currentWorkspaces.get(reader);
  return current && files.every((file) => findRoot(current, file) || current.modules.includes(file))
    ? current
    : workspace;
}

/** Roots outside a workspace that use one of its packages by path, and the wider workspace that they belong to. */
export interface Dependents {
  workspace: Workspace;
  files: string[];
}

/** Searches the repository, since its examples often use its package by path. With no repository, the folder above. */
export const findDependents = perWorkspace((context: Context, workspace: Workspace): Dependents | undefined => {
  const { folder, roots, reader, override } = workspace;
  const packages = roots.filter(({ header }) => header.kind === "package" || header.kind === "platform");
  if (packages.length === 0 || repositoryTop(folder) === folder) return undefined;
  const wider = tryLoadWorkspace(context, "check the apps outside this folder that may use its packages", {
    place: path.dirname(folder),
    scope: "repository",
    reader,
    override,
  });
  const own = new Set(roots.map(({ id }) => id));
  const targets = new Set(packages.map(({ file }) => reader.realPath(file)));
  const files = (wider?.roots ?? []).filter(({ id, file }) => !own.has(id) && reachesAny(reader, file, targets))
    .map(({ file }) => file);
  return wider && files.length > 0 ? { workspace: wider, files } : undefined;
});
