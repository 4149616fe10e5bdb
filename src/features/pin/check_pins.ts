/** `rocup pin --check`: whether a project's pins agree. */
import type { Context } from "../../core/cache/context.ts";
import { type Pin, pinPlaces } from "../../core/headers/find_pin.ts";
import { parseVersion, withoutSafeSuffix } from "../../core/releases/version.ts";
import { parsePin } from "../../core/workspace/compiler_request.ts";
import { readWorkflows } from "../../core/workspace/detect/build_files.ts";
import { warnIfCompilerRejects } from "../../core/workspace/header_pins.ts";
import { commonestPin, namesSame, pinnedName, type ProjectPins, projectPins } from "../../core/workspace/pins.ts";
import { readErrors, warnOfClosedFolders } from "../../core/workspace/roots.ts";
import { loadWorkspace, type Workspace } from "../../core/workspace/workspace.ts";
import { pathArgument } from "../../system/host/command_hint.ts";
import { isInside, path, shortPath } from "../../system/host/paths.ts";

export interface PinCheck extends ProjectPins {
  folder: string;
  /** The pin of the project's folder, or else the commonest. */
  leading?: Pin;
  disagreeing: Pin[];
}

export function checkPins(context: Context, place?: string): PinCheck {
  const workspace = loadWorkspace(context, { place });
  const { pins, problems } = projectPins(workspace);
  warnOfClosedFolders(context.log, workspace);
  for (const pin of pins) warnIfCompilerRejects(context.log, pin);
  const leading = pinPlaces(workspace.folder).flatMap((file) => pins.filter((pin) => pin.file === file))[0] ??
    commonestPin(pins);
  // A header cannot name a safe build, and the compiler takes its plain twin's name there.
  const commitOf = (pin: Pin): string => withoutSafeSuffix(pinnedName(pin));
  const disagreeing = pins.filter((pin) => leading && commitOf(pin) !== commitOf(leading));
  if (leading) warnOfWorkflows(context, workspace, { pins, leading });
  return { folder: workspace.folder, pins, problems: [...readErrors(workspace), ...problems], leading, disagreeing };
}

/** This is only a warning, since a workflow may try other compilers on purpose. */
function warnOfWorkflows(
  context: Context,
  { folder }: Workspace,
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
