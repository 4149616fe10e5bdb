/**
 * The day of a repository's last commit, if git is installed. A repository's settings can name programs for git to
 * run, so git is only asked to print one object, with every way from there to another program shut.
 */
import { dayOf } from "../../base/units.ts";
import type { Host } from "../../host/host.ts";
import { isInside, path } from "../../host/paths.ts";
import { findProgram, pathFolders } from "../../host/search_path.ts";

/** A missing object makes a partial clone fetch it, through commands of the repository's choice. */
const NO_FETCHING = { GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "none" };
const NO_PROGRAMS = ["--no-pager", "-c", "core.fsmonitor=false", "-c", "core.hooksPath=/dev/null"];

export async function lastCommitDay(host: Host, top: string): Promise<string | undefined> {
  // A relative folder on PATH could lead to a `git` in the repository.
  const PATH = pathFolders(host).filter((each) => path.isAbsolute(each) && !isInside(each + path.sep, top))
    .join(path.delimiter);
  const others = Object.entries(host.env).filter(([name]) => !/^(GIT_|PATH$)/i.test(name));
  const env = { ...Object.fromEntries(others), ...NO_FETCHING, PATH };
  const git = findProgram({ ...host, env }, "git");
  if (git === undefined) return undefined;
  const command = [git, `--git-dir=${path.join(top, ".git")}`, ...NO_PROGRAMS, "cat-file", "commit", "HEAD"];
  const { stdout } = await host.capture(command, env);
  const time = /^committer .* (\d+) [+-]\d{4}$/m.exec(stdout)?.[1];
  return time === undefined ? undefined : dayOf(Number(time));
}
