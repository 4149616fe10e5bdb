/**
 * A package's examples usually name its published release, so checking them says nothing about the working source.
 * This finds such roots, so that the command can suggest `--with`.
 */
import type { Context } from "../../core/cache/context.ts";
import { MAIN_FILE } from "../../core/headers/read_header.ts";
import { repositoryInUrl } from "../../core/packages/github_address.ts";
import { reach } from "../../core/packages/graph.ts";
import type { Synced } from "../../core/provision/sync.ts";
import { headerFileFor } from "../../core/workspace/roots.ts";
import { tryLoadWorkspace, type Workspace } from "../../core/workspace/workspace.ts";
import { remoteRepositories } from "../../system/host/files/git_remotes.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { path } from "../../system/host/paths.ts";

export interface OwnRelease {
  repository: string;
  /** The files that used a published release. */
  users: string[];
  /** The file with the header of the repository's own package or platform. */
  file: string;
}

export function findOwnReleases(context: Context, synced: Synced[]): OwnRelease[] {
  const found = synced.flatMap((each) => findInProject(context, each));
  return [...Map.groupBy(found, ({ file }) => file).values()]
    .map((same) => ({ ...same[0] as OwnRelease, users: same.flatMap(({ users }) => users) }));
}

function findInProject(context: Context, { workspace, requests }: Synced): OwnRelease[] {
  const { reader, folder } = workspace;
  const top = repositoryTop(folder);
  if (top === undefined) return [];
  const remotes = remoteRepositories(top).map((name) => name.toLowerCase());
  const uses = [...requests.keys()].flatMap((user) =>
    reach([reader.graph.file(headerFileFor(reader, user))]).flatMap(({ edges }) => edges).flatMap((edge) => {
      const repository = repositoryInUrl(edge.source);
      return repository && remotes.includes(repository.toLowerCase()) ? [{ repository, edge, user }] : [];
    })
  );
  if (uses.length === 0) return [];

  const whole = folder === top
    ? workspace
    : tryLoadWorkspace(context, "look for the repository's own package", { place: top, reader });
  const groups = Map.groupBy(uses, ({ repository, edge }) => `${repository.toLowerCase()} ${edge.isPlatform}`);
  return [...groups.values()].flatMap((same) => {
    const { repository, edge } = same[0] as typeof uses[number];
    const file = whole && likeliestSource(whole, edge.isPlatform ? "platform" : "package");
    return file ? [{ repository, users: [...new Set(same.map(({ user }) => user))], file }] : [];
  });
}

/** Of several, the one in the conventional folder wins, and then the one nearest to the top. */
function likeliestSource({ roots, folder }: Workspace, kind: "package" | "platform"): string | undefined {
  const files = roots.filter(({ header }) => header.kind === kind).map(({ file }) => file);
  const depth = (file: string): number => file.split(path.sep).length;
  return files.find((file) => file === path.join(folder, kind, MAIN_FILE)) ??
    files.sort((a, b) => depth(a) - depth(b))[0];
}
