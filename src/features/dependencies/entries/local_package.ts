/** A package on this disk, which a header names by its path. */
import type { Context } from "../../../core/cache/context.ts";
import { MAIN_FILE } from "../../../core/headers/read_header.ts";
import { isUrl } from "../../../core/packages/url.ts";
import { reachesAny } from "../../../core/workspace/edits.ts";
import { findPackageFile } from "../../../core/workspace/package_file.ts";
import { RocupError } from "../../../system/base/errors.ts";
import { exists, isFile, realPath } from "../../../system/host/files/read.ts";
import { path, shortPath } from "../../../system/host/paths.ts";
import { PLATFORM_NAME, toEntryName } from "../entry_name.ts";
import type { FoundHeader } from "./find_header.ts";

export interface LocalPackage {
  /** Its real path. */
  main: string;
  /** As the header will have it. */
  source: string;
  name: string;
  isPlatform: boolean;
}

/** Folders that say nothing of the package in them. */
const GENERIC_FOLDERS = ["package", "src"];

/** `maybe` is for `libs/json`, which reads as OWNER/REPO too. */
export function isLocalPath({ cwd }: Context, text: string): "yes" | "maybe" | "no" {
  if (/^(\.\.?|~)([/\\]|$)/.test(text) || path.isAbsolute(text)) return "yes";
  if (isUrl(text) || !exists(path.resolve(cwd, text))) return "no";
  return /^[^/]+\/[^/]+$/.test(text) && !isFile(path.resolve(cwd, text)) ? "maybe" : "yes";
}

/** `user` is the file that will name it. The compiler takes the path of a file, and not of a folder. */
export function findLocalPackage(
  context: Context,
  text: string,
  { file: user, workspace: { reader } }: FoundHeader,
): LocalPackage {
  const { file: typed, isPlatform } = findPackageFile(context, reader, text);
  const main = reader.realPath(typed);
  const realUser = realPath(user) ?? user;
  if (reachesAny(reader, main, new Set([realUser]))) {
    const why = main === realUser ? "a package cannot depend on itself" : `it depends on ${shortPath(context, user)}`;
    throw new RocupError(why, {
      hints: ["the compiler allows no cycle; to add it to another file: rocup add PATH FILE"],
    });
  }
  const folder = path.dirname(typed);
  const label = path.basename(typed) !== MAIN_FILE
    ? path.basename(typed, ".roc")
    : path.basename(GENERIC_FOLDERS.includes(path.basename(folder)) ? path.dirname(folder) : folder);
  const source = path.relative(realPath(path.dirname(user)) ?? path.dirname(user), typed).replaceAll(path.sep, "/");
  if (/["$\\\n]/.test(source)) {
    throw new RocupError(`a header cannot hold the path ${source}`, { hints: ['rename it without `"`, `$` and `\\`'] });
  }
  return { main, source, name: isPlatform ? PLATFORM_NAME : toEntryName(label), isPlatform };
}
