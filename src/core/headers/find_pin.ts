import { failedTo } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { memoize } from "../../system/base/memoize.ts";
import { errorAt, type Place } from "../../system/base/text.ts";
import { isFile, isFolder, readSmallText, realPath } from "../../system/host/files/read.ts";
import { ancestors, path } from "../../system/host/paths.ts";
import { namedPaths } from "./compiler_arguments.ts";
import { pinText } from "./edit_entries.ts";
import type { Header } from "./header.ts";
import { MAIN_FILE, readHeader } from "./read_header.ts";
import { isVersionFile, readVersionFile, refuseStrayLink, VERSION_FILE, versionLines } from "./version_file.ts";

/** A project's choice of compiler, as written. */
export interface Pin extends Place {
  text: string;
}

/** Where a search for the project starts: a folder, and perhaps one Roc file in it. */
export interface Start {
  folder: string;
  file?: string;
  /** The folder was an argument of the compiler, and is not just the current one. */
  isNamedFolder?: boolean;
}

/** The file or folder that a compiler's arguments name decides the project; without one, the current folder does. */
export function startFrom(cwd: string, args: string[] = []): Start {
  const { subject, main } = namedPaths(cwd, args);
  // As in the compiler, `--main` counts only for a file with no packages of its own.
  const named = main !== undefined && !isRoot(subject ?? path.join(cwd, MAIN_FILE)) ? main : subject;
  if (named === undefined) return { folder: cwd };
  return isFolder(named) ? { folder: realPath(named) ?? named, isNamedFolder: true } : startAt(named);
}

function isRoot(file: string): boolean {
  return (unless(isUnusable, () => readHeader(file))?.kind ?? "none") !== "none";
}

/** A file belongs to the project where it really lives. Only a `main.roc` stands for its folder even as a link. */
export function startAt(
  file: string,
  realPathOf = (each: string): string => realPath(each) ?? each,
): Start & { file: string } {
  const [folder, name] = [path.dirname(file), path.basename(file)];
  const resolved = name === MAIN_FILE ? file : realPathOf(file);
  const real = resolved === file ? path.join(realPathOf(folder), name) : resolved;
  return { folder: path.dirname(real), file: real };
}

/**
 * The pin that decides a project's compiler: the file's own, or else the nearest in a `main.roc` or a `.roc-version`,
 * from its folder upward.
 *
 * @returns Undefined if nothing pins one.
 * @throws {RocupError} If a file on the way cannot be read, or its pin is malformed.
 * @example findPin({ folder: "/work/app" })?.text
 */
export function findPin(start: Start): Pin | undefined {
  return pinFinder(memoize((file) => readPin(file)))(start);
}

/** `findPin` for many files. `pinIn` gives the pin that is written in one file. */
export function pinFinder(pinIn: (file: string) => Pin | undefined): (start: Start) => Pin | undefined {
  const folderPin = memoize((folder: string) => {
    const nearest = pinPlaces(folder).find((file) => pinIn(file));
    return nearest === undefined ? undefined : pinIn(nearest);
  });
  return ({ folder, file }) => (file === undefined ? undefined : pinIn(file)) ?? folderPin(folder);
}

/** The files that could pin a folder's compiler, nearest first. */
export function pinPlaces(folder: string): string[] {
  return ancestors(folder).flatMap((each) => [path.join(each, MAIN_FILE), path.join(each, VERSION_FILE)]);
}

/** The pin in one file, which is a `.roc-version` or has a header. */
export function readPin(file: string, headerOf: (file: string) => Header | undefined = readHeader): Pin | undefined {
  try {
    const found = isVersionFile(file) ? readVersionFile(file) : headerOf(file)?.pin;
    if (found && "why" in found) {
      throw errorAt({ file, line: found.line }, found.why, ['write one entry such as roc: "0.1.0"']);
    }
    return found && { file, line: found.line, text: found.text };
  } catch (error) {
    throw failedTo("read the project's pin", error);
  }
}

/** What a pin file holds now, even if that is no valid pin, so that it can be replaced. */
export function writtenPin(file: string): string | undefined {
  refuseStrayLink(file);
  if (isVersionFile(file)) return versionLines(readSmallText(file)?.text ?? "")[0]?.text;
  const header = readHeader(file);
  return header && pinText(header);
}

export function nearestMain(folder: string): string | undefined {
  return ancestors(folder).map((each) => path.join(each, MAIN_FILE)).find(isFile);
}
