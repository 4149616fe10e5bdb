/**
 * Asks git about a repository, if git is installed. A repository's settings can name programs for git to run, so git is
 * only used for commands that read objects, with every way from there to another program turned off.
 */
import { MiB } from "../base/limits.ts";
import { realPath } from "./files/read.ts";
import { repositoryTop } from "./files/repository.ts";
import type { Host } from "./host.ts";
import { path } from "./paths.ts";
import { findProgram, trustedPath } from "./search_path.ts";
import type { Environment } from "./variables.ts";

/** A missing object makes a partial clone fetch it, through commands of the repository's choice. */
const NO_FETCHING = { GIT_NO_LAZY_FETCH: "1", GIT_ALLOW_PROTOCOL: "none" };
const NO_PROGRAMS = ["--no-pager", "-c", "core.fsmonitor=false", "-c", "core.hooksPath=/dev/null"];

const MAX_WAIT_MILLISECONDS = 10_000;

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
 * A file's contents in git's index, which is what the last checkout, merge or commit left there. Undefined if git does
 * not know the file. This blocks, so that it can be used while a signal is being handled.
 */
export function contentsInIndex(host: Host, file: string): Uint8Array | undefined {
  const real = realPath(file) ?? file;
  const git = findGit(host, path.dirname(real));
  if (!git) return undefined;
  const name = path.relative(git.top, real).replaceAll(path.sep, "/");
  const [program = "", ...args] = [...git.command, "cat-file", "blob", `:0:${name}`];
  const { status, stdout } = process.getBuiltinModule("node:child_process")
    .spawnSync(program, args, { env: git.env, timeout: MAX_WAIT_MILLISECONDS, maxBuffer: 64 * MiB, windowsHide: true });
  return status === 0 ? stdout : undefined;
}
