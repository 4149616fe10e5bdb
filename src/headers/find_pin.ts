import { failedTo } from "../base/errors.ts";
import { errorAt, type Place } from "../base/text.ts";
import { isFile, isFolder } from "../host/files/read.ts";
import { ancestors, path } from "../host/paths.ts";
import { MAIN_FILE, readHeader } from "./read_header.ts";
import { readVersionFile, VERSION_FILE } from "./version_file.ts";

/** A project's choice of compiler, as written. */
export interface Pin extends Place {
  text: string;
}

/** Where a search for the project starts: a folder, and perhaps one `.roc` file in it. */
export interface Start {
  folder: string;
  file?: string;
}

/** The first `.roc` file among a compiler's arguments decides the project; without one, the current folder does. */
export function startFrom(cwd: string, args: string[] = []): Start {
  const named = args.find((arg) => arg.endsWith(".roc") && !arg.startsWith("-") && !isFolder(path.resolve(cwd, arg)));
  return named === undefined ? { folder: cwd } : startAt(path.resolve(cwd, named));
}

export function startAt(file: string): Start {
  return { folder: path.dirname(file), file };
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
