/** All the pins of a project, and how pins are compared. */
import { explain, type RocupError } from "../../system/base/errors.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { Pin } from "../headers/find_pin.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import { compareNumbers } from "../releases/identity.ts";
import { asksForSafe, parseVersion, SAFE_SUFFIX, type VersionSpec, withoutSafeSuffix } from "../releases/version.ts";
import { parsePin } from "./compiler_request.ts";
import { foldersInRepository } from "./gitignore.ts";
import { perWorkspace, type Workspace } from "./workspace.ts";

export interface ProjectPins {
  pins: Pin[];
  /** Pins that cannot be read, or that name no published compiler. */
  problems: RocupError[];
}

/** The pins in the project's own files, and any pin higher up in its repository that one of its roots inherits. */
export const projectPins = perWorkspace(({ folder, roots, versionFiles, reader }: Workspace): ProjectPins => {
  const found = new Map<string, Pin>();
  const problems = new Map<string, RocupError>();
  function add(read: () => Pin | undefined): void {
    try {
      const pin = read();
      if (!pin || found.has(pin.file)) return;
      parsePin(pin);
      found.set(pin.file, pin);
    } catch (error) {
      const problem = explain(error);
      problems.set(problem.message, problem);
    }
  }
  for (const file of versionFiles) add(() => reader.pinIn(file));

  const above = new Set(foldersInRepository(folder));
  const belongs = ({ file }: Pin): boolean => isInside(file, folder) || above.has(path.dirname(file));
  for (const file of roots.length > 0 ? roots.map((root) => root.file) : [path.join(folder, MAIN_FILE)]) {
    add(() => [reader.pinForFile(file)].find((pin) => pin && belongs(pin)));
  }
  return { pins: [...found.values()], problems: [...problems.values()] };
});

/** The project's own files that have a pin, valid or not. A pin from above is left out: other folders use it too. */
export function pinnedFiles(workspace: Workspace): string[] {
  const headers = workspace.roots.filter(({ header }) => header.pin);
  const others = [...headers, ...projectPins(workspace).pins].map(({ file }) => file);
  return [...new Set([...workspace.versionFiles, ...others])].filter((file) => isInside(file, workspace.folder));
}

/** A name for the pinned compiler that is the same however the pin spells it. */
export function pinnedName({ text }: Pick<Pin, "text">): string {
  const spec = parseVersion(text);
  if ("commit" in spec) return spec.commit.slice(0, 7) + (asksForSafe(spec) ? SAFE_SUFFIX : "");
  return "name" in spec ? spec.name : spec.text.toLowerCase();
}

/**
 * Whether a compiler that another file names could be the one that a pin means. A safe build counts as its plain twin.
 */
export function namesSame(pin: VersionSpec, named: VersionSpec): boolean {
  if (pin.kind === "day") return "day" in named && named.day === pin.day;
  if (pin.kind === "series") return "name" in named && named.name.startsWith(pin.prefix);
  return withoutSafeSuffix(pinnedName(pin)) === withoutSafeSuffix(pinnedName(named));
}

/** Returns a pin of the compiler that is pinned most often. In a tie, the newest compiler wins. */
export function commonestPin<T extends Pick<Pin, "text">>(pins: T[]): T | undefined {
  const age = ([pin]: T[]): string => {
    const spec = parseVersion(pin?.text ?? "nightly");
    return "day" in spec ? spec.day : "name" in spec ? spec.name : spec.text;
  };
  const groups = [...Map.groupBy(pins, pinnedName).values()];
  return groups.sort((a, b) => b.length - a.length || compareNumbers(age(b), age(a)))[0]?.[0];
}
