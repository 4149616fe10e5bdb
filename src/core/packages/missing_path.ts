/**
 * Explains a path dependency that leads to no file. The path can point anywhere on the machine, so a hint never quotes
 * a file or a symlink's target, and names an existing file only if it has the `.roc` extension.
 */
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { likelyMeant } from "../../system/base/nearest.ts";
import { withoutPassword } from "../../system/base/passwords.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { exists, isFile, isFolder, isSymlink, listIfReadable, readSmallText } from "../../system/host/files/read.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { ancestors, isInside, path } from "../../system/host/paths.ts";
import { MAIN_FILE } from "../headers/read_header.ts";

/** A longer path cannot exist, and is not worth searching the disk for. */
const MAX_PATH_LENGTH = 1024;

/** The hint for `written`, a path in the header of `file`. `isDownloaded` means that the file is in a cached package. */
export function missingPathHint(
  written: string,
  { file, isDownloaded }: { file: string; isDownloaded: boolean },
): string {
  if (isDownloaded) {
    return "the package was probably published without that file, so try another version; to check the cached copy: rocup cache verify";
  }
  return written.length > MAX_PATH_LENGTH ? "the path is too long" : localHint(path.dirname(file), written);
}

/** `folder` holds the file that names the dependency. Causes that the disk confirms come before guesses. */
function localHint(folder: string, written: string): string {
  const target = path.resolve(folder, written);
  const firstMissing = ancestors(target).findLast((each) => !exists(each));
  const top = repositoryTop(folder);
  const asWritten = (file: string): string => path.relative(folder, file).replaceAll(path.sep, "/");

  if (/^~[\w-]*[/\\]/.test(written)) return "roc does not expand `~`; write the path relative to this file's folder";
  if (path.sep === "/" && written.includes("\\")) return "write the path with `/`; a backslash works only on Windows";
  const link = firstMissing ?? path.join(target, MAIN_FILE);
  if (isSymlink(link) && !exists(link)) return `${link} is a broken symlink; restore its target, or correct the link`;
  if (top !== undefined && isInEmptySubmodule(top, target)) {
    return commandHint`the path is in a git submodule that is not checked out: git -C ${top} submodule update --init`;
  }

  const fromAbove = ancestors(folder).filter((each) => top === undefined || each === top || isInside(each, top))
    .map((each) => rocFileAt(path.resolve(each, written))).find((file) => file !== undefined);
  if (fromAbove) return `a path is relative to the folder of the file that names it; write \`${asWritten(fromAbove)}\``;
  const corrected = rocFileAt(correctSpelling(target));
  if (corrected) return `did you mean \`${asWritten(corrected)}\`?`;
  if (firstMissing === undefined) {
    return isFolder(target)
      ? `that folder has no ${MAIN_FILE}; write the path of the package's or platform's .roc file`
      : "that is not a regular file; write the path of the package's or platform's .roc file";
  }

  if (/^https?:|^[^/]*\w\.[a-z]{2,}(:\d+)?\/.*\.tar(\.\w+)?(#.*)?$/i.test(written)) {
    return "if this is a URL, start it with `https://`";
  }
  const repository = /^(?:github\.com\/)?([\w-]+\/[\w.-]+(?:@[\w.-]+)?)$/.exec(written)?.[1];
  if (repository && !written.endsWith(".roc") && path.dirname(firstMissing) === folder) {
    return commandHint`a header needs a package's full URL; for a GitHub repository, delete this entry and run: rocup add ${repository}`;
  }
  // Only the path's own text is shown from here on, and that may be a URL with a password.
  if (withoutPassword(written) !== written) return "if this is a URL, start it with `https://`";
  if (firstMissing !== target && !isInside(firstMissing, top ?? folder)) {
    return `the folder ${firstMissing} does not exist; if it is another repository, clone it there, or use the URL of a release`;
  }
  return `${firstMissing} does not exist; a path is relative to the folder of the file that names it`;
}

/** The Roc file that a dependency on this path would load. */
function rocFileAt(target: string): string | undefined {
  return [target, path.join(target, MAIN_FILE)].find((file) => file.endsWith(".roc") && isFile(file));
}

/** Replaces each part of the path that does not exist with a similar name in its folder, if there is one. */
function correctSpelling(target: string): string {
  const parent = path.dirname(target);
  if (parent === target || exists(target)) return target;
  const [folder, name] = [correctSpelling(parent), path.basename(target)];
  const names = listIfReadable(folder).map((entry) => entry.name);
  const meant = [name, `${name}.roc`].find((each) => names.includes(each)) ?? likelyMeant(name, names);
  return path.join(folder, meant ?? name);
}

function isInEmptySubmodule(top: string, target: string): boolean {
  const text = unless(isUnusable, () => readSmallText(path.join(top, ".gitmodules")))?.text ?? "";
  return [...text.matchAll(/^[ \t]*path[ \t]*=(.*)/gm)]
    .map(([, value = ""]) => path.join(top, value.trim().replaceAll('"', "")))
    .some((submodule) => isInside(target + path.sep, submodule) && listIfReadable(submodule).length === 0);
}
