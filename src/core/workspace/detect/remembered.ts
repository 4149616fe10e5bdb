/**
 * Stores the compiler that `sync` detected for each project that has no pin. A second `sync` then needs no request,
 * and gc knows to keep that compiler.
 */
import { isUnusable, isUnwritable, unless } from "../../../system/base/expected_errors.ts";
import { isRecord } from "../../../system/base/json.ts";
import { writeAtomically } from "../../../system/host/files/atomic.ts";
import { isFolder, listIfReadable, readJson, readText } from "../../../system/host/files/read.ts";
import { removeIfAllowed } from "../../../system/host/files/write.ts";
import { path } from "../../../system/host/paths.ts";
import type { Context } from "../../cache/context.ts";
import { followMovedHome } from "../../cache/known_projects.ts";
import { shortName } from "../../cache/layout.ts";
import { findPin } from "../../headers/find_pin.ts";

export interface RememberedChoice {
  folder: string;
  version: string;
  /** Each hint that led to a compiler, as JSON, and that compiler's version. On disk this field is named `clues`. */
  hints: Record<string, string>;
}

function choiceFile(context: Context, folder: string): string {
  return path.join(context.layout.evidence, `${shortName(folder)}.json`);
}

function readChoice(file: string): RememberedChoice | undefined {
  const json = readJson(file);
  if (!isRecord(json) || typeof json.folder !== "string" || typeof json.version !== "string") return undefined;
  // rocup 0.1.0 stored null for a lookup that had failed. That hint is followed again.
  const hints = Object.entries(isRecord(json.clues) ? json.clues : {}).filter(([, version]) =>
    typeof version === "string"
  );
  return { folder: json.folder, version: json.version, hints: Object.fromEntries(hints) as Record<string, string> };
}

export function recallChoice(context: Context, folder: string): RememberedChoice | undefined {
  return readChoice(choiceFile(context, folder));
}

export function rememberChoice(context: Context, { folder, version, hints }: RememberedChoice): void {
  const file = choiceFile(context, folder);
  const text = JSON.stringify({ folder, version, clues: hints });
  unless(isUnwritable, () => readText(file) === text || writeAtomically(file, text));
}

/** For a project whose pins now decide, so that gc does not keep the compiler that was once detected for it. */
export function forgetChoice(context: Context, folder: string): void {
  removeIfAllowed(choiceFile(context, folder));
}

/** The choices that still count: the folder is there, and has not been given a pin since. */
export function standingChoices(context: Context): RememberedChoice[] {
  const folder = context.layout.evidence;
  return listIfReadable(folder).flatMap(({ name }) => readChoice(path.join(folder, name)) ?? [])
    .map((choice) => ({
      ...choice,
      folder: followMovedHome(context, choice.folder),
    }))
    .filter((choice) => isFolder(choice.folder) && !unless(isUnusable, () => findPin(choice)));
}
