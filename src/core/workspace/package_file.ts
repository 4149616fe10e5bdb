/** Finds the header of a package or platform that the user names by a path on this disk. */
import { RocupError } from "../../system/base/errors.ts";
import { isFile, realPath } from "../../system/host/files/read.ts";
import { expandHome } from "../../system/host/folders.ts";
import { path, shortPath } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { MAIN_FILE, malformedHeader } from "../headers/read_header.ts";
import type { SourceReader } from "./source_reader.ts";

export interface PackageFile {
  /** The file with the header, by the path that the user gave. */
  file: string;
  isPlatform: boolean;
}

/** `text` is the file itself, its folder, or a repository that has it in `package/` or `platform/`. */
export function findPackageFile(context: Context, reader: SourceReader, text: string): PackageFile {
  const place = path.resolve(context.cwd, expandHome(text, context.folders.home));
  const candidates = [place, ...[".", "package", "platform"].map((folder) => path.join(place, folder, MAIN_FILE))];
  const file = candidates.find(isFile) ?? place;
  const real = realPath(file);
  const header = real === undefined ? undefined : reader.read(real)?.header;
  if (real === undefined || !header) {
    throw new RocupError(real === undefined ? `${place} does not exist` : `${place} has no ${MAIN_FILE}`, {
      hints: ["name a package's folder, or the file with its header"],
    });
  }
  if (header.mistake) throw malformedHeader(real, header.mistake);
  if (header.kind !== "package" && header.kind !== "platform") {
    throw new RocupError(`${shortPath(context, real)} is neither a package nor a platform`, {
      hints: ["name a file whose header starts with `package`; to make one: rocup new FOLDER --package"],
    });
  }
  return { file, isPlatform: header.kind === "platform" };
}
