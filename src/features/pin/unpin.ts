/** `rocup unpin`. */
import type { Context } from "../../core/cache/context.ts";
import { editProject } from "../../core/edit/editor.ts";
import { pinChange, writtenPins } from "../../core/edit/move_pins.ts";
import type { Pin } from "../../core/headers/find_pin.ts";
import { pinnedFiles } from "../../core/workspace/pins.ts";
import { requireReadable } from "../../core/workspace/roots.ts";
import { createSourceReader, type SourceReader } from "../../core/workspace/source_reader.ts";
import { loadWorkspace, type Workspace } from "../../core/workspace/workspace.ts";
import { failedTo } from "../../system/base/errors.ts";
import type { PinOptions } from "./pin.ts";
import { findUnpinPlace, pinsAfter } from "./pin_place.ts";
import { filesOfPlace, requireSoundHeader } from "./plan_pins.ts";

/** Returns the files that had a pin, and the pins that the project still has. */
export async function unpin(
  context: Context,
  options: PinOptions,
): Promise<{ folder: string; files: string[]; left: Pin[] }> {
  try {
    const reader = createSourceReader();
    const findJob = options.recursive ? everyPinnedFile : pinnedFilesOfPlace;
    const { workspace, folder, pinned } = findJob(context, reader, options);
    const changes = writtenPins(pinned).map((pin) => pinChange(pin, undefined));
    const left = pinsAfter(context, { folder, reader, workspace }, changes);
    return { folder, files: await editProject(context, { folder, command: "rocup unpin" }, changes), left };
  } catch (error) {
    throw failedTo("unpin", error);
  }
}

interface UnpinJob {
  workspace?: Workspace;
  folder: string;
  pinned: string[];
}

function everyPinnedFile(context: Context, reader: SourceReader, { place }: PinOptions): UnpinJob {
  const workspace = loadWorkspace(context, { place, reader, refusesHome: true });
  requireReadable(context.log, workspace);
  return { workspace, folder: workspace.folder, pinned: pinnedFiles(workspace) };
}

function pinnedFilesOfPlace(context: Context, reader: SourceReader, options: PinOptions): UnpinJob {
  const place = findUnpinPlace(context, reader, options.place);
  if (place.file !== undefined) requireSoundHeader(place.file, reader.read(place.file)?.header);
  const pinned = filesOfPlace(place).filter((file) => place.isForFolder || file === place.file);
  return { folder: place.folder, pinned };
}
