import { failedTo } from "../base/errors.ts";
import { isUnusable, unless } from "../base/expected_errors.ts";
import { errorAt, type Place } from "../base/text.ts";
import { isFile, isFolder, realPath } from "../host/files/read.ts";
import { ancestors, path } from "../host/paths.ts";
import { namedPaths } from "./compiler_arguments.ts";
import { MAIN_FILE, readHeader } from "./read_header.ts";
import { readVersionFile, VERSION_FILE } from "./version_file.ts";

/** A project's choice of compiler, as written. */
export interface Pin extends Place {
  text: string;
}

/** Where a search for the project starts: a folder, and perhaps one Roc file in it. */
export interface Start {
  folder: string;
  file?: string;
}

/** The file or folder that a compiler's arguments name decides the project; without one, the current folder does. */
export function startFrom(cwd: string, args: string[] = []): Start {
  const { subject, main } = namedPaths(cwd, args);
  // As in the compiler, `--main` counts only for a file with no packages of its own.
  const named = main !== undefined && !isRoot(subject ?? path.join(cwd, MAIN_FILE)) ? main : subject;
  if (named === undefined) return { folder: cwd };
  return isFolder(named) ? { folder: realPath(named) ?? named } : startAt(named);
}

function isRoot(file: string): boolean {
  return (unless(isUnusable, () => readHeader(file))?.kind ?? "none") !== "none";
}

/** A file belongs to the project where it really lives. Only a `main.roc` stands for its folder even as a link. */
export function startAt(file: string): Start {
  const [folder, name] = [path.dirname(file), path.basename(file)];
  const real = (name === MAIN_FILE ? undefined : realPath(file)) ?? path.join(realPath(folder) ?? folder, name);
  return { folder: path.dirname(real), file: real };
}

/** The file's own pin; else, from its folder upward, the nearest in a `main.roc` or a `.roc-version`. */
export function findPin({ folder, file }: Start): Pin | undefined {
  const candidates = pinPlaces(folder);
  for (const candidate of new Set(file ? [file, ...candidates] : candidates)) {
    try {
      const pin = readPin(candidate);
      if (pin) return pin;
    } catch (error) {
      throw failedTo("read the project's pin", error);
    }
  }
  return undefined;
}

/** The files that could pin a folder's compiler, nearest first. */
export function pinPlaces(folder: string): string[] {
  return ancestors(folder).flatMap((each) => [path.join(each, MAIN_FILE), path.join(each, VERSION_FILE)]);
}

export function readPin(file: string): Pin | undefined {
  const found = path.basename(file) === VERSION_FILE ? readVersionFile(file) : readHeader(file)?.pin;
  if (found && "why" in found) {
    throw errorAt({ file, line: found.line }, found.why, ['write one entry such as roc: "0.1.0"']);
  }
  return found && { file, line: found.line, text: found.text };
}

export function nearestMain(folder: string): string | undefined {
  return ancestors(folder).map((each) => path.join(each, MAIN_FILE)).find(isFile);
}
