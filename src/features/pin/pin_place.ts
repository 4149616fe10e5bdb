/** Which files hold the pin for a place that the user names. */
import type { Context } from "../../core/cache/context.ts";
import type { PinChange } from "../../core/headers/edit_entries.ts";
import { type Pin, pinPlaces } from "../../core/headers/find_pin.ts";
import { isRocFile } from "../../core/headers/roc_files.ts";
import { isVersionFile } from "../../core/headers/version_file.ts";
import { afterEdits } from "../../core/workspace/edits.ts";
import { foldersInRepository } from "../../core/workspace/gitignore.ts";
import { projectPins } from "../../core/workspace/pins.ts";
import { isHeaderInRocFile, mainFileOf, readOneFolder } from "../../core/workspace/roots.ts";
import type { SourceReader } from "../../core/workspace/source_reader.ts";
import { holdsAllProjects, isEmpty, tryLoadWorkspace, type Workspace } from "../../core/workspace/workspace.ts";
import { RocupError } from "../../system/base/errors.ts";
import { isFile, isFolder, stat } from "../../system/host/files/read.ts";
import { repositoryTop } from "../../system/host/files/repository.ts";
import { path } from "../../system/host/paths.ts";

export interface PinPlace {
  folder: string;
  /** The Roc file that the place stands for, if there is one. */
  file?: string;
  /** The pin is for the whole folder, and not just for that file. */
  isForFolder: boolean;
}

/** With no file named: the folder's `main.roc`, its only app or package, or the nearest pin above in its repository. */
export function findPinPlace({ cwd }: Context, reader: SourceReader, given: string | undefined): PinPlace {
  const place = path.resolve(cwd, given ?? ".");
  if (isVersionFile(place)) return { folder: path.dirname(place), isForFolder: true };
  const stats = stat(place);
  if (!stats?.isDirectory()) {
    if (stats?.isFile() && (isRocFile(place) || reader.read(place)?.header.kind !== "none")) {
      return placeOfFile(reader, place);
    }
    throw new RocupError(`${place} ${stats ? "is not a Roc file" : "does not exist"}`, {
      hints: ["name the project's main .roc file, or its folder"],
    });
  }
  const file = mainFileOf(reader, place);
  const standsAlone = given !== undefined || readOneFolder(reader, place).roots.some(isHeaderInRocFile);
  const above = pinPlaces(place).slice(0, 2 * foldersInRepository(place).length);
  const found = file ?? (standsAlone ? undefined : above.find(isFile));
  if (found === undefined) return { folder: place, isForFolder: true };
  return { folder: path.dirname(found), file: isVersionFile(found) ? undefined : found, isForFolder: true };
}

function placeOfFile(reader: SourceReader, file: string): PinPlace {
  const folder = path.dirname(file);
  return {
    folder,
    file,
    isForFolder: reader.read(file)?.header.kind === "none" || mainFileOf(reader, folder) === file,
  };
}

/** As `findPinPlace`, but it never picks a `.roc-version` that other files or other projects may depend on. */
export function findUnpinPlace(context: Context, reader: SourceReader, given: string | undefined): PinPlace {
  const { cwd } = context;
  const place = findPinPlace(context, reader, given);
  const isModule = place.file !== undefined && given !== undefined && mainFileOf(reader, place.folder) !== place.file;
  if (isModule) return { ...place, isForFolder: false };
  if (given !== undefined || place.folder === cwd || repositoryTop(cwd) !== undefined) return place;
  // Outside a repository, a pin above a project's own folder belongs to something else.
  const here = tryLoadWorkspace(context, "tell whether this folder is a project of its own", { reader });
  return here && !isEmpty(here) && here.folder === cwd ? { folder: cwd, isForFolder: true } : place;
}

/** The pins that the project in `folder` has after these changes. A `workspace` is used if it is that whole project. */
export function pinsAfter(
  context: Context,
  { folder, reader, workspace }: { folder: string; reader: SourceReader; workspace?: Workspace },
  changes: PinChange[],
): Pin[] {
  if (!isFolder(folder) || holdsAllProjects(context, folder)) return [];
  const whole = workspace?.place === folder
    ? workspace
    : tryLoadWorkspace(context, "look for the project's other pins", { place: folder, reader });
  return whole ? projectPins(afterEdits(whole, changes)).pins : [];
}
