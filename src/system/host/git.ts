/**
 * Asks git about a repository, if git is installed. A repository's settings can name programs for git to run, so git is
 * only used for commands that read its objects or its index, with every way from there to another program turned off.
 */
import { realPath, stat } from "./files/read.ts";
import { repositoryTop } from "./files/repository.ts";
import type { Host } from "./host.ts";
import { path } from "./paths.ts";
import { findProgram, trustedPath } from "./search_path.ts";
import type { Environment } from "./variables.ts";

/** A missing object makes a partial clone fetch it, through commands of the repository's choice. */
const NO_FETCHING = { GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "none" };
const NO_PROGRAMS = ["--no-pager", "-c", "core.fsmonitor=false", "-c", "core.hooksPath=/dev/null"];

export interface Git {
  /** The repository's top folder. */
  top: string;
  /** The start of a git command for that repository. */
  command: string[];
  env: Environment;
}

/** Undefined if the folder is in no repository, or git is not installed. */
export function findGit(host: Host, folder: string): Git | undefined {
  const top = repositoryTop(folder);
  if (top === undefined) return undefined;
  const others = Object.entries(host.env).filter(([name]) => !/^(GIT_|PATH$)/i.test(name));
  const env = { ...Object.fromEntries(others), ...NO_FETCHING, PATH: trustedPath(host, top) };
  const program = findProgram({ ...host, env }, "git");
  return program === undefined
    ? undefined
    : { top, env, command: [program, `--git-dir=${path.join(top, ".git")}`, ...NO_PROGRAMS] };
}

/**
 * Whether git has checked out, merged or staged a file since a time, in milliseconds. git's index records the file's
 * time whenever git writes or stages it. False if git is not installed or does not know the file.
 */
export async function hasGitHandledSince(host: Host, file: string, time: number): Promise<boolean> {
  const real = realPath(file) ?? file;
  const git = findGit(host, path.dirname(real));
  if (!git) return false;
  const ask = async (...args: string[]): Promise<string> =>
    (await host.capture([...git.command, "-C", git.top, ...args], git.env)).stdout;
  const name = path.relative(git.top, real).replaceAll(path.sep, "/");
  const entry = await ask("ls-files", "--debug", "--", `:(top,literal)${name}`);
  const [, seconds, nanoseconds] = /^ +mtime: (\d+):(\d+)/m.exec(entry) ?? [];
  if (seconds === undefined) return false;
  if (seconds !== "0") return Number(seconds) * 1000 + Math.floor(Number(nanoseconds) / 1e6) > time;
  // After a merge conflict or `git stash pop` the entry has no time, and only the index's own time is left to go by.
  const index = path.resolve(git.top, (await ask("rev-parse", "--git-path", "index")).trim());
  return (stat(index)?.mtimeMs ?? 0) > time;
}
