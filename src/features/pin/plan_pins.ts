/** Which files get a pin, and in what form. */
import { movePins, pinChange, whyFormIsLost, type WrittenPin, writtenPins } from "../../core/edit/move_pins.ts";
import type { PinChange } from "../../core/headers/edit_entries.ts";
import type { Header } from "../../core/headers/header.ts";
import { MAIN_FILE, malformedHeader } from "../../core/headers/read_header.ts";
import { isVersionFile, VERSION_FILE } from "../../core/headers/version_file.ts";
import type { Identity } from "../../core/releases/identity.ts";
import type { VersionSpec } from "../../core/releases/version.ts";
import { whyNotInHeader } from "../../core/workspace/header_pins.ts";
import { projectPins } from "../../core/workspace/pins.ts";
import type { SourceReader } from "../../core/workspace/source_reader.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { isFile } from "../../system/host/files/read.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { PinPlace } from "./pin_place.ts";

/** Reads the place's pins now, so that one which the user changes during a request is noticed. */
export function plannerFor(reader: SourceReader, place: PinPlace): (compiler: Identity) => PinPlan {
  const header = place.file === undefined ? undefined : reader.read(place.file)?.header;
  const written = writtenPins(filesOfPlace(place));
  return (compiler) => planPin(place, { header, written }, compiler);
}

export function requireSoundHeader(file: string, header: Header | undefined): void {
  if (header?.mistake) throw malformedHeader(file, header.mistake);
}

export interface PinPlan {
  pins: WrittenPin[];
  headerUnfit?: string;
}

export function filesOfPlace({ folder, file }: PinPlace): string[] {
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

export function changePin(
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

export function planMoving(workspace: Workspace, pins: WrittenPin[], compiler: Identity): PinPlan {
  const files = pins.map(({ file }) => file);
  const addOne = [commandHint`add one with \`rocup pin ${compiler.version}\`, which writes .roc-version where it must`];
  if (files.length === 0) {
    const above = projectPins(workspace).pins.map(({ file }) =>
      commandHint`to move the one that it inherits: rocup pin ${compiler.version} --recursive ${path.dirname(file)}`
    );
    throw new RocupError(`${workspace.folder} has no pin to move`, { hints: [...above, ...addOne] });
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
