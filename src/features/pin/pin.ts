/** Writing, moving and removing pins. */
import type { Context } from "../../core/cache/context.ts";
import { rememberProject } from "../../core/cache/known_projects.ts";
import { compilerKey, findInstalled } from "../../core/compilers/installed.ts";
import { editProject } from "../../core/edit/editor.ts";
import { requireStillApplicable } from "../../core/edit/file_edits.ts";
import { findMentions, type Mention, mentionChanges } from "../../core/edit/mentions.ts";
import { movePins, pinChange, whyFormIsLost, type WrittenPin, writtenPins } from "../../core/edit/move_pins.ts";
import type { PinChange } from "../../core/headers/edit_entries.ts";
import { type Pin, writtenPin } from "../../core/headers/find_pin.ts";
import type { Header } from "../../core/headers/header.ts";
import { MAIN_FILE, malformedHeader, readHeader } from "../../core/headers/read_header.ts";
import { isVersionFile, VERSION_FILE } from "../../core/headers/version_file.ts";
import type { Identity } from "../../core/releases/identity.ts";
import { resolveRelease } from "../../core/releases/resolve.ts";
import { isExact, type VersionSpec } from "../../core/releases/version.ts";
import { pinMeans } from "../../core/workspace/compiler_request.ts";
import { whyNotInHeader } from "../../core/workspace/header_pins.ts";
import { ownCompilerRequest } from "../../core/workspace/needed_compilers.ts";
import { readProjectPins } from "../../core/workspace/pins.ts";
import {
  findProject,
  findProjectIfAny,
  findProjectToEdit,
  holdsAllProjects,
  type Project,
  requireReadable,
} from "../../core/workspace/project.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { isFile } from "../../system/host/files/read.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { isInside, path } from "../../system/host/paths.ts";
import { findPinPlace, findUnpinPlace, pinnedFiles, type PinPlace } from "./pin_place.ts";

export interface PinOptions {
  /** A Roc file, a `.roc-version` or a folder. */
  place?: string;
  /** Every pin of the project there, and no new one. */
  recursive?: boolean;
  /** With `recursive`, the project's other files that name the old compiler too. */
  everywhere?: boolean;
  /** With `recursive`, the folder itself gets a pin if it has none, and the pins of the `spared` files below it stay. */
  pinsFolder?: { spared: (string | undefined)[] };
}

export interface Pinned {
  compiler: Identity;
  /** The files that now hold the version. */
  files: string[];
  /** Why a header was not used, if there is one. */
  headerUnfit?: string;
  /** Why this compiler was chosen, if none was named. */
  reason?: string;
  folder: string;
  /** The project's pins of other compilers. */
  leftBehind: Pin[];
  mentions: Mention[];
}

/** Writes the exact version into the project. With none named, it is the one that `sync` chooses. */
export async function pinCompiler(
  context: Context,
  spec: VersionSpec | undefined,
  options: PinOptions,
): Promise<Pinned> {
  try {
    const project = options.recursive ? findProjectToEdit(context, options.place) : undefined;
    const place: PinPlace = project && !options.pinsFolder
      ? { folder: project.folder, isForFolder: true }
      : findPinPlace(context, project ? options.place ?? project.folder : options.place);
    const header = place.file !== undefined ? readHeader(place.file) : undefined;
    if (project) requireReadable(context.log, project);
    // These are read before any request is made, so that a pin which the user changes meanwhile is noticed.
    const [inProject, atPlace] = [writtenPins(project ? pinnedFiles(project) : []), writtenPins(filesOfPlace(place))];
    const request = spec ? { spec } : await ownCompilerRequest(context, project ?? findProject(context, options.place));
    const compiler = await identify(context, request.spec, { preferInstalled: !spec });

    const { pins, headerUnfit } = project && !options.pinsFolder
      ? planMoving(project, inProject, compiler)
      : planPin(place, { header, written: atPlace }, compiler);
    const changes = [
      ...new Map([
        ...pins,
        ...inProject.filter(({ file }) => !options.pinsFolder?.spared.includes(file)),
      ].map((pin) => [pin.file, pin])).values(),
    ].flatMap((pin) => changePin(pin, compiler, { spec, headerUnfit }));
    requireStillApplicable(changes, "pinned");
    const replaced = { compiler, pins: changes };
    const mentions = project ? findMentions(project, replaced, options) : [];
    await editProject(context, { folder: place.folder, command: "rocup pin" }, [
      ...changes,
      ...mentionChanges(mentions),
    ]);
    for (const { file } of changes) rememberProject(context, file, [compilerKey(compiler)]);
    rememberProject(context, place.file, [compilerKey(compiler)]);
    return {
      compiler,
      folder: place.folder,
      files: changes.filter(({ to }) => to !== undefined).map(({ file }) => file),
      headerUnfit,
      mentions,
      reason: "reason" in request ? request.reason : undefined,
      leftBehind: pinsIn(context, place.folder).filter((pin) => !pinMeans(context, pin, compiler)),
    };
  } catch (error) {
    throw failedTo(spec ? `pin ${spec.text}` : "pin", error);
  }
}

/** Returns the files that had a pin, and the pins that the project still has. */
export async function unpin(
  context: Context,
  options: PinOptions,
): Promise<{ folder: string; files: string[]; left: Pin[] }> {
  try {
    const project = options.recursive ? findProjectToEdit(context, options.place) : undefined;
    if (project) requireReadable(context.log, project);
    const place: PinPlace = project
      ? { folder: project.folder, isForFolder: true }
      : findUnpinPlace(context, options.place);
    const { folder, file, isForFolder } = place;
    if (file !== undefined) requireSoundHeader(file, readHeader(file));
    const own = [...file === undefined ? [] : [file], ...isForFolder ? [path.join(folder, VERSION_FILE)] : []];
    const changes = (project ? pinnedFiles(project) : own).map((each) =>
      pinChange({ file: each, text: writtenPin(each) }, undefined)
    );
    const files = await editProject(context, { folder, command: "rocup unpin" }, changes);
    return { folder, files, left: pinsIn(context, folder) };
  } catch (error) {
    throw failedTo("unpin", error);
  }
}

function pinsIn(context: Context, folder: string): Pin[] {
  const project = holdsAllProjects(context, folder) ? undefined : findProjectIfAny(context, folder);
  return project ? readProjectPins(project).pins : [];
}

async function identify(context: Context, spec: VersionSpec, { preferInstalled = false }): Promise<Identity> {
  const installed = findInstalled(context, spec);
  if (installed?.kind === "linked") {
    throw new RocupError(`${installed.name} is a linked build, and a project can pin only a published compiler`, {
      hints: [commandHint`run it with \`rocup run +${installed.name}\`, or set ROCUP_VERSION=${installed.name}`],
    });
  }
  const isThatTag = spec.kind !== "tag" || spec.day === installed?.date;
  const isSettled = (preferInstalled || isExact(spec)) && isThatTag;
  if (installed && (context.settings.values.offline || isSettled)) return installed;
  return (await resolveRelease(context, spec, await machineTarget(context))).release;
}

function requireSoundHeader(file: string, header: Header | undefined): void {
  if (header?.mistake) throw malformedHeader(file, header.mistake);
}

interface PinPlan {
  pins: WrittenPin[];
  headerUnfit?: string;
}

function filesOfPlace({ folder, file }: PinPlace): string[] {
  return [...file === undefined ? [] : [file], path.join(folder, VERSION_FILE)];
}

function planPin(
  { folder, file, isForFolder }: PinPlace,
  { header, written }: { header?: Header; written: WrittenPin[] },
  compiler: Identity,
): PinPlan {
  if (file === undefined || !header) return { pins: written.filter((pin) => isVersionFile(pin.file)) };

  requireSoundHeader(file, header);
  const canHoldPin = (header.record !== undefined || header.recordMissingAt !== undefined) && !header.oldForm;
  const headerUnfit = canHoldPin ? whyNotInHeader(compiler) : "this form of header cannot hold a pin";
  // With no file on its command line, `roc` goes by a folder's main.roc or .roc-version, and by no other header.
  const hasVersionFile = isFile(path.join(folder, VERSION_FILE)) || written.at(-1)?.text !== undefined;
  const needsVersionFile = headerUnfit || hasVersionFile ||
    (isForFolder && path.basename(file) !== MAIN_FILE);
  return { pins: written.filter((pin) => needsVersionFile || !isVersionFile(pin.file)), headerUnfit };
}

function changePin(
  pin: WrittenPin,
  compiler: Identity,
  { spec, headerUnfit }: { spec?: VersionSpec; headerUnfit?: string },
): PinChange[] {
  const { file, text: from } = pin;
  if (headerUnfit && !isVersionFile(file)) return [pinChange(pin, undefined)];
  const why = whyFormIsLost(pin, compiler);
  if (!why) return movePins([pin], compiler);
  if (spec?.kind === "commit" && spec.commit.length >= (from?.length ?? 0)) return [pinChange(pin, spec.commit)];
  throw new RocupError(`${why}; it is left alone, since a script may pass it to git`, {
    hints: ["give the whole commit: rocup pin COMMIT", `or delete ${file} first, if any form will do`],
  });
}

function planMoving(project: Project, pins: WrittenPin[], compiler: Identity): PinPlan {
  const files = pins.map(({ file }) => file);
  const addOne = [commandHint`add one with \`rocup pin ${compiler.version}\`, which writes .roc-version where it must`];
  if (files.length === 0) {
    const above = readProjectPins(project).pins.map(({ file }) =>
      commandHint`to move the one that it inherits: rocup pin ${compiler.version} --recursive ${path.dirname(file)}`
    );
    throw new RocupError(`${project.folder} has no pin to move`, { hints: [...above, ...addOne] });
  }
  const headerUnfit = files.every(isVersionFile) ? undefined : whyNotInHeader(compiler);
  const isCovered = (file: string): boolean =>
    files.some((each) => isVersionFile(each) && isInside(file, path.dirname(each)));
  const uncovered = headerUnfit && files.find((file) => !isCovered(file));
  if (uncovered) {
    throw new RocupError(`${headerUnfit}, and no ${VERSION_FILE} could take over from ${uncovered}`, { hints: addOne });
  }
  return { pins, headerUnfit };
}
