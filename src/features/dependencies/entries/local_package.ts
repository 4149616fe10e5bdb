/** A package on this disk, which a header names by its path. */
import type { Context } from "../../../core/cache/context.ts";
import { MAIN_FILE, malformedHeader } from "../../../core/headers/read_header.ts";
import { isUrl } from "../../../core/packages/url.ts";
import { reachesAny } from "../../../core/workspace/edits.ts";
import { RocupError } from "../../../system/base/errors.ts";
import { exists, isFile, realPath } from "../../../system/host/files/read.ts";
import { expandHome } from "../../../system/host/folders.ts";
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
  const place = path.resolve(context.cwd, expandHome(text, context.folders.home));
  const candidates = [place, ...[".", "package", "platform"].map((folder) => path.join(place, folder, MAIN_FILE))];
  const typed = candidates.find(isFile) ?? place;
  const main = realPath(typed);
  const header = main === undefined ? undefined : reader.read(main)?.header;
  if (main === undefined || !header) {
    throw new RocupError(main === undefined ? `${place} does not exist` : `${place} has no ${MAIN_FILE}`, {
      hints: ["name a package's folder, or the file with its header"],
    });
  }
  if (header.mistake) throw malformedHeader(main, header.mistake);
  if (header.kind !== "package" && header.kind !== "platform") {
    throw new RocupError(`${shortPath(context, main)} is neither a package nor a platform`, {
      hints: ["name a file whose header starts with `package`; to make one: rocup new FOLDER --package"],
    });
  }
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
  const isPlatform = header.kind === "platform";
  const source = path.relative(realPath(path.dirname(user)) ?? path.dirname(user), typed).replaceAll(path.sep, "/");
  if (/["$\\\n]/.test(source)) {
    throw new RocupError(`a header cannot hold the path ${source}`, { hints: ['rename it without `"`, `$` and `\\`'] });
  }
  return { main, source, name: isPlatform ? PLATFORM_NAME : toEntryName(label), isPlatform };
}
