/**
 * Reads a repository's remotes from its settings file, which needs no git and runs nothing that the repository names.
 */
import { isUnusable, unless } from "../../base/expected_errors.ts";
import { path } from "../paths.ts";
import { readSmallText } from "./read.ts";

/** The `OWNER/REPO` at the end of each remote's URL. The host is left out, since SSH lets people give it any alias. */
export function remoteRepositories(top: string): string[] {
  const sections = readIfUsable(path.join(commonGitFolder(top), "config")).split(/^[ \t]*\[/m);
  return sections.filter((section) => /^remote\b/i.test(section)).flatMap((section) => {
    const url = /^[ \t]*url[ \t]*=[ \t]*"?([^\s"]{1,2000})/im.exec(section)?.[1] ?? "";
    return /[:/]([\w.-]+\/[\w.-]+)$/.exec(url.replace(/(\.git)?\/?$/, ""))?.[1] ?? [];
  });
}

/**
 * In a submodule or a worktree, `.git` is a file that names the real folder. A worktree shares its settings with
 * another.
 */
function commonGitFolder(top: string): string {
  const dotGit = path.join(top, ".git");
  const named = /^gitdir: *(.+)/.exec(readIfUsable(dotGit))?.[1];
  const folder = named === undefined ? dotGit : path.resolve(top, named.trim());
  return path.resolve(folder, readIfUsable(path.join(folder, "commondir")).trim());
}

function readIfUsable(file: string): string {
  return unless(isUnusable, () => readSmallText(file))?.text ?? "";
}
