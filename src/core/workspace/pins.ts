/** All the pins of a project, and whether they agree. */
import { explain, type RocupError } from "../../system/base/errors.ts";
import { pathArgument } from "../../system/host/command_hint.ts";
import { isInside, path, shortPath } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { type Pin, pinFinder, pinPlaces, readPin } from "../headers/find_pin.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import { compareNumbers } from "../releases/identity.ts";
import { asksForSafe, parseVersion, SAFE_SUFFIX, type VersionSpec, withoutSafeSuffix } from "../releases/version.ts";
import { parsePin } from "./compiler_request.ts";
import { readWorkflows } from "./detect/build_files.ts";
import { foldersInRepository } from "./gitignore.ts";
import { warnIfCompilerRejects } from "./header_pins.ts";
import { findProject, type Project, warnOfClosedFolders } from "./project.ts";

export interface ProjectPins {
  pins: Pin[];
  /** Pins that cannot be read, or that name no published compiler. */
  problems: RocupError[];
}

/** Those in its own files, and the one that it inherits from elsewhere in its repository if a root goes by that. */
export function readProjectPins({ folder, roots, versionFiles }: Project): ProjectPins {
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
  for (const file of versionFiles) add(() => readPin(file));

  const findPinOf = pinFinder(roots);
  const above = new Set(foldersInRepository(folder));
  const belongs = ({ file }: Pin): boolean => isInside(file, folder) || above.has(path.dirname(file));
  for (const file of roots.size > 0 ? roots.keys() : [path.join(folder, MAIN_FILE)]) {
    add(() => [findPinOf({ folder: path.dirname(file), file })].find((pin) => pin && belongs(pin)));
  }
  return { pins: [...found.values()], problems: [...problems.values()] };
}

/** The same for every spelling of one compiler. */
export function pinnedName({ text }: Pick<Pin, "text">): string {
  const spec = parseVersion(text);
  if ("commit" in spec) return spec.commit.slice(0, 7) + (asksForSafe(spec) ? SAFE_SUFFIX : "");
  return "name" in spec ? spec.name : spec.text.toLowerCase();
}

/** Whether a compiler that another file names could be the one that a pin means. A safe build counts as its plain twin. */
export function namesSame(pin: VersionSpec, named: VersionSpec): boolean {
  if (pin.kind === "day") return "day" in named && named.day === pin.day;
  if (pin.kind === "series") return "name" in named && named.name.startsWith(pin.prefix);
  return withoutSafeSuffix(pinnedName(pin)) === withoutSafeSuffix(pinnedName(named));
}

/** A pin of the compiler that most of them name; of equals, the newest. */
export function commonestPin<T extends Pick<Pin, "text">>(pins: T[]): T | undefined {
  const age = ([pin]: T[]): string => {
    const spec = parseVersion(pin?.text ?? "nightly");
    return "day" in spec ? spec.day : "name" in spec ? spec.name : spec.text;
  };
  const groups = [...Map.groupBy(pins, pinnedName).values()];
  return groups.sort((a, b) => b.length - a.length || compareNumbers(age(b), age(a)))[0]?.[0];
}

export interface PinCheck extends ProjectPins {
  folder: string;
  /** The pin of the project's folder, or else the commonest. */
  leading?: Pin;
  disagreeing: Pin[];
}

export function checkPins(context: Context, given?: string): PinCheck {
  const project = findProject(context, given);
  const { pins, problems } = readProjectPins(project);
  warnOfClosedFolders(context.log, project);
  for (const pin of pins) warnIfCompilerRejects(context.log, pin);
  const leading = pinPlaces(project.folder).flatMap((file) => pins.filter((pin) => pin.file === file))[0] ??
    commonestPin(pins);
  // A header cannot name a safe build, and the compiler takes its plain twin's name there.
  const commitOf = (pin: Pin): string => withoutSafeSuffix(pinnedName(pin));
  const disagreeing = pins.filter((pin) => leading && commitOf(pin) !== commitOf(leading));
  if (leading) warnOfWorkflows(context, project, { pins, leading });
  return { folder: project.folder, pins, problems: [...project.unreadable, ...problems], leading, disagreeing };
}

/** This is only a warning, since a workflow may try other compilers on purpose. */
function warnOfWorkflows(
  context: Context,
  { folder }: Project,
  { pins, leading }: { pins: Pin[]; leading: Pin },
): void {
  const specs = pins.map(parsePin);
  if (specs.some(({ kind }) => kind === "channel")) return;
  for (const { file, line, text } of readWorkflows(folder).names) {
    if (specs.some((spec) => namesSame(spec, parseVersion(text)))) continue;
    context.log.warn(`${shortPath(context, file)}:${line} names ${text}, but the project pins ${leading.text}`, {
      hints: ["change that line, or use rocup's action, which reads the pin"],
    });
  }
}

/** The flag and the folder that make `pin` or `unpin` reach a project's pins, those that it inherits too. */
export function recursiveArguments(context: Context, folder: string, pins: Pin[]): string[] {
  const top = pins.reduce((widest, { file }) => isInside(file, widest) ? widest : path.dirname(file), folder);
  return top === context.cwd ? ["--recursive"] : ["--recursive", pathArgument(context, top)];
}
