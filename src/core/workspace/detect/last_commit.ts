/** When a project was last worked on, according to git. */
import { isoTime } from "../../../system/base/units.ts";
import { findGit } from "../../../system/host/git.ts";
import type { Host } from "../../../system/host/host.ts";
import { path } from "../../../system/host/paths.ts";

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
  const git = findGit(host, folder);
  if (!git) return undefined;
  const below = path.relative(git.top, folder).split(path.sep).filter(Boolean).map((name) =>
    name.replace(/[*?[\\]/g, "\\$&")
  );
  const ask = async (...args: string[]): Promise<string> =>
    (await host.capture([...git.command, ...args], git.env)).stdout;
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
