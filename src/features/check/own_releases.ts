/**
 * A package's examples usually name its published release, so checking them says nothing about the working source.
 * This finds such roots, so that the command can suggest `--with`.
 */
import type { Context } from "../../core/cache/context.ts";
import type { Header } from "../../core/headers/header.ts";
import { MAIN_FILE } from "../../core/headers/read_header.ts";
import { repositoryInUrl } from "../../core/packages/github_address.ts";
import { reach } from "../../core/packages/graph.ts";
import { fileToSync, type ReadyRoot } from "../../core/trials/ready_roots.ts";
import { headerFileFor } from "../../core/workspace/roots.ts";
import { tryLoadWorkspace, type Workspace } from "../../core/workspace/workspace.ts";
import { remoteRepositories } from "../../system/host/files/git_remotes.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { path } from "../../system/host/paths.ts";
import type { SyncedTargets } from "./sync_targets.ts";

export interface OwnRelease {
  repository: string;
  /** The files that used a published release. */
  users: string[];
  /** The file with the header of the repository's own package or platform. */
  file: string;
}

export function findOwnReleases(context: Context, { synced, roots }: SyncedTargets): OwnRelease[] {
  const started = roots.filter(({ problem }) => !problem);
  const found = synced.flatMap(({ workspace, requests }) =>
    findInProject(context, workspace, started.filter((root) => requests.has(fileToSync(root))))
  );
  return [...Map.groupBy(found, ({ file }) => file).values()]
    .map((same) => ({ ...same[0] as OwnRelease, users: same.flatMap(({ users }) => users) }));
}

function findInProject(context: Context, workspace: Workspace, roots: ReadyRoot[]): OwnRelease[] {
  const { reader, folder } = workspace;
  const top = repositoryTop(folder);
  if (top === undefined) return [];
  const remotes = remoteRepositories(top).map((name) => name.toLowerCase());
  const uses = roots.flatMap((root) => {
    const entries = reach([reader.graph.file(headerFileFor(reader, fileToSync(root)))]).flatMap(({ edges }) => edges);
    return entries.flatMap(({ source, isPlatform }) => {
      const repository = repositoryInUrl(source) ?? "";
      return remotes.includes(repository.toLowerCase()) ? [{ repository, isPlatform, user: root.file }] : [];
    });
  });
  if (uses.length === 0) return [];

  const whole = folder === top
    ? workspace
    : tryLoadWorkspace(context, "look for the repository's own package", { place: top, reader });
  const groups = Map.groupBy(uses, ({ repository, isPlatform }) => `${repository.toLowerCase()} ${isPlatform}`);
  return [...groups.values()].flatMap((same) => {
    const { repository, isPlatform } = same[0] as typeof uses[number];
    const file = whole && likeliestSource(whole, { repository, kind: isPlatform ? "platform" : "package" });
    return file ? [{ repository, users: [...new Set(same.map(({ user }) => user))], file }] : [];
  });
}

/**
 * Guesses which of the repository's roots the release was made from. A root that depends on the release is ruled out.
 * Of the rest, `package/main.roc` or `platform/main.roc` wins, and then the one nearest to the top.
 */
function likeliestSource(
  { roots, folder }: Workspace,
  { repository, kind }: { repository: string; kind: "package" | "platform" },
): string | undefined {
  const usesRelease = ({ dependencies }: Header): boolean =>
    dependencies.some(({ source }) => repositoryInUrl(source)?.toLowerCase() === repository.toLowerCase());
  const files = roots.filter(({ header }) => header.kind === kind && !usesRelease(header)).map(({ file }) => file);
  const depth = (file: string): number => file.split(path.sep).length;
  return files.find((file) => file === path.join(folder, kind, MAIN_FILE)) ??
    files.sort((a, b) => depth(a) - depth(b))[0];
}
