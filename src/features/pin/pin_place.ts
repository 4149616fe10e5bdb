/** Which files hold the pin for a place that the user names. */
import type { Context } from "../../core/cache/context.ts";
import { pinPlaces } from "../../core/headers/find_pin.ts";
import { readHeader } from "../../core/headers/read_header.ts";
import { rootsIn, soleRootIn } from "../../core/headers/roc_files.ts";
import { isVersionFile } from "../../core/headers/version_file.ts";
import { foldersInRepository } from "../../core/workspace/gitignore.ts";
import { readProjectPins } from "../../core/workspace/pins.ts";
import { findProjectIfAny, isRocFile, type Project } from "../../core/workspace/project.ts";
import { RocupError } from "../../system/base/errors.ts";
import { isFile, stat } from "../../system/host/files/read.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { isInside, path } from "../../system/host/paths.ts";

export interface PinPlace {
  folder: string;
  /** The Roc file that the place stands for, if there is one. */
  file?: string;
  /** The pin is for the whole folder, and not just for that file. */
  isForFolder: boolean;
}

/** With no file named: the folder's `main.roc`, its only app or package, or the nearest pin above in its repository. */
export function findPinPlace({ cwd }: Context, given: string | undefined): PinPlace {
  const place = path.resolve(cwd, given ?? ".");
  if (isVersionFile(place)) return { folder: path.dirname(place), isForFolder: true };
  const stats = stat(place);
  if (!stats?.isDirectory()) {
    if (stats?.isFile() && (isRocFile(place) || readHeader(place)?.kind !== "none")) return placeOfFile(place);
    throw new RocupError(`${place} ${stats ? "is not a Roc file" : "does not exist"}`, {
      hints: ["name the project's main .roc file, or its folder"],
    });
  }
  const file = soleRootIn(place);
  const standsAlone = given !== undefined || rootsIn(place).length > 0;
  const above = pinPlaces(place).slice(0, 2 * foldersInRepository(place).length);
  const found = file ?? (standsAlone ? undefined : above.find(isFile));
  if (found === undefined) return { folder: place, isForFolder: true };
  return { folder: path.dirname(found), file: isVersionFile(found) ? undefined : found, isForFolder: true };
}

function placeOfFile(file: string): PinPlace {
  const folder = path.dirname(file);
  return { folder, file, isForFolder: readHeader(file)?.kind === "none" || soleRootIn(folder) === file };
}

/** The files of a project that have a pin, sound or not. A pin from above is left out: other folders go by it too. */
export function pinnedFiles(project: Project): string[] {
  const headers = [...project.roots].filter(([, header]) => header.pin).map(([file]) => file);
  const files = [...project.versionFiles, ...headers, ...readProjectPins(project).pins.map(({ file }) => file)];
  return [...new Set(files)].filter((file) => isInside(file, project.folder));
}

/** As `findPinPlace`, but it never picks a `.roc-version` that other files or other projects may depend on. */
export function findUnpinPlace(context: Context, given: string | undefined): PinPlace {
  const { cwd } = context;
  const place = findPinPlace(context, given);
  const isModule = place.file !== undefined && given !== undefined && soleRootIn(place.folder) !== place.file;
  if (isModule) return { ...place, isForFolder: false };
  const leavesProject = given === undefined && place.folder !== cwd && repositoryTop(cwd) === undefined &&
    findProjectIfAny(context)?.folder === cwd;
  return leavesProject ? { folder: cwd, isForFolder: true } : place;
}
