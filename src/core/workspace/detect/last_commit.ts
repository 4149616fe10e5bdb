/**
 * When a project was last worked on, if git is installed. A repository's settings can name programs for git to run, so
 * git is only asked about one commit, with every way from there to another program shut.
 */
import { isoTime } from "../../../system/base/units.ts";
import { repositoryTop } from "../../../system/host/files/repository.ts";
import type { Host } from "../../../system/host/host.ts";
import { path } from "../../../system/host/paths.ts";
import { findProgram, trustedPath } from "../../../system/host/search_path.ts";

/** A missing object makes a partial clone fetch it, through commands of the repository's choice. */
const NO_FETCHING = { GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "none" };
const NO_PROGRAMS = ["--no-pager", "-c", "core.fsmonitor=false", "-c", "core.hooksPath=/dev/null"];

export interface LastCommit {
  /** ISO 8601, in UTC. */
  time: string;
  /** False if none of the project's Roc files has been committed, or if `isShallowBoundary` leaves it unknown. */
  changedRocFile: boolean;
  /** The clone lacks this commit's parents, so the commit appears to add every file, and the code may be older. */
  isShallowBoundary: boolean;
}

/** A later commit to the README says nothing about which compiler the code last worked with. */
export async function lastCommit(host: Host, folder: string): Promise<LastCommit | undefined> {
  const top = repositoryTop(folder);
  if (top === undefined) return undefined;
  const PATH = trustedPath(host, top);
  const others = Object.entries(host.env).filter(([name]) => !/^(GIT_|PATH$)/i.test(name));
  const env = { ...Object.fromEntries(others), ...NO_FETCHING, PATH };
  const git = findProgram({ ...host, env }, "git");
  if (git === undefined) return undefined;
  const below = path.relative(top, folder).split(path.sep).filter(Boolean).map((name) =>
    name.replace(/[*?[\\]/g, "\\$&")
  );
  const ask = async (...args: string[]): Promise<string> =>
    (await host.capture([git, `--git-dir=${path.join(top, ".git")}`, ...NO_PROGRAMS, ...args], env)).stdout;
  for (const paths of [[`:(top,glob)${[...below, "**/*.roc"].join("/")}`], []]) {
    const listed = await ask("rev-list", "-1", "--timestamp", "--format=%P", "HEAD", "--", ...paths);
    const [, seconds, hash = "", parent] = /^(\d+) commit (\w+)\s*(\w+)?/.exec(listed) ?? [];
    const time = isoTime(Number(seconds));
    if (!time) continue;
    // At the boundary git shows no parents, but the stored commit still names them. A true first commit names none.
    const isShallowBoundary = !parent && /^tree \w+\nparent /.test(await ask("cat-file", "commit", hash));
    return { time, changedRocFile: paths.length > 0 && !isShallowBoundary, isShallowBoundary };
  }
  return undefined;
}
