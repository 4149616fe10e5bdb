/** `rocup pin`: writing a pin, or moving all of a project's pins. */
import type { Context } from "../../core/cache/context.ts";
import { rememberProject } from "../../core/cache/known_projects.ts";
import { reasonForSpec, recordInstallReason } from "../../core/compilers/install_reason.ts";
import { compilerKey, findInstalled } from "../../core/compilers/installed.ts";
import { editProject } from "../../core/edit/editor.ts";
import { requireStillApplicable } from "../../core/edit/file_edits.ts";
import { findMentions, type Mention, mentionChanges } from "../../core/edit/mentions.ts";
import { writtenPins } from "../../core/edit/move_pins.ts";
import type { Pin } from "../../core/headers/find_pin.ts";
import type { Identity } from "../../core/releases/identity.ts";
import { resolveRelease } from "../../core/releases/resolve.ts";
import { isExact, type VersionSpec } from "../../core/releases/version.ts";
import { pinMeans } from "../../core/workspace/compiler_request.ts";
import { projectCompiler } from "../../core/workspace/compilers.ts";
import { pinnedFiles } from "../../core/workspace/pins.ts";
import { requireReadable } from "../../core/workspace/roots.ts";
import { createSourceReader, type SourceReader } from "../../core/workspace/source_reader.ts";
import { loadWorkspace, type Workspace } from "../../core/workspace/workspace.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { findPinPlace, pinsAfter } from "./pin_place.ts";
import { changePin, type PinPlan, planMoving, plannerFor } from "./plan_pins.ts";

export interface PinOptions {
  /** A Roc file, a `.roc-version` or a folder. */
  place?: string;
  /** Changes every existing pin of the project, and adds none. */
  recursive?: boolean;
  /** With `recursive`, also updates the project's other files that name the old compiler. */
  everywhere?: boolean;
}

export interface Pinned {
  compiler: Identity;
  /** The files that now hold the version. */
  files: string[];
  /** Why a header was not used, if there is one. */
  headerUnfit?: string;
  /** Why this compiler was chosen, if none was named and the project had no pin. */
  reason?: string;
  folder: string;
  /** The project's pins of other compilers. */
  leftBehind: Pin[];
  mentions: Mention[];
}

/** The pins that a command is about to write, as they were before it made any request. */
interface PinJob {
  reader: SourceReader;
  /** The project at the place, if the command has had to load it. */
  workspace?: Workspace;
  folder: string;
  /** The Roc file that the pin is for, if there is one. gc is told about it. */
  file?: string;
  /** Other files that name the old compiler are listed, or with `everywhere` changed too. */
  mentions?: { everywhere?: boolean };
  plan(compiler: Identity): PinPlan;
}

/** Writes the exact version into the project. With none named, it is the one that `sync` chooses. */
export async function pinCompiler(
  context: Context,
  spec: VersionSpec | undefined,
  options: PinOptions,
): Promise<Pinned> {
  try {
    const reader = createSourceReader();
    const job = options.recursive ? jobForEveryPin(context, reader, options) : jobForOnePlace(context, reader, options);
    if (spec) return await writePins(context, job, { spec, compiler: await identify(context, spec, {}) });
    const workspace = job.workspace ?? loadWorkspace(context, { place: options.place, reader });
    const request = await projectCompiler(context, workspace);
    const compiler = await identify(context, request.spec, { preferInstalled: true });
    return {
      ...await writePins(context, { ...job, workspace }, { compiler }),
      reason: request.detection && request.reason,
    };
  } catch (error) {
    throw failedTo(spec ? `pin ${spec.text}` : "pin", error);
  }
}

/** Moves the project's pins, except those in the `skipped` files, and pins the place itself if it has no pin. */
export async function pinWholeProject(
  context: Context,
  workspace: Workspace,
  { spec, skipped, everywhere }: { spec: VersionSpec; skipped: string[]; everywhere?: boolean },
): Promise<Pinned> {
  const place = findPinPlace(context, workspace.reader, workspace.isWidened ? workspace.folder : workspace.place);
  const planPlace = plannerFor(workspace.reader, place);
  const others = writtenPins(pinnedFiles(workspace).filter((file) => !skipped.includes(file)));
  function plan(compiler: Identity): PinPlan {
    const { pins, headerUnfit } = planPlace(compiler);
    return { pins: [...new Map([...pins, ...others].map((pin) => [pin.file, pin])).values()], headerUnfit };
  }
  const job = { ...place, reader: workspace.reader, workspace, mentions: { everywhere }, plan };
  return await writePins(context, job, { spec, compiler: await identify(context, spec, {}) });
}

function jobForEveryPin(context: Context, reader: SourceReader, { place, everywhere }: PinOptions): PinJob {
  const workspace = loadWorkspace(context, { place, reader, refusesHome: true });
  requireReadable(context.log, workspace);
  const pins = writtenPins(pinnedFiles(workspace));
  const plan = (compiler: Identity): PinPlan => planMoving(workspace, pins, compiler);
  return { reader, workspace, folder: workspace.folder, mentions: { everywhere }, plan };
}

function jobForOnePlace(context: Context, reader: SourceReader, options: PinOptions): PinJob {
  const place = findPinPlace(context, reader, options.place);
  return { ...place, reader, plan: plannerFor(reader, place) };
}

async function writePins(
  context: Context,
  job: PinJob,
  { spec, compiler }: { spec?: VersionSpec; compiler: Identity },
): Promise<Pinned> {
  const { workspace, folder } = job;
  const { pins, headerUnfit } = job.plan(compiler);
  const changes = pins.flatMap((pin) => changePin(pin, compiler, { spec, headerUnfit }));
  requireStillApplicable(changes, "pinned");
  const replaced = { compiler, pins: changes };
  const mentions = workspace && job.mentions ? findMentions(context, workspace, replaced, job.mentions) : [];
  const leftBehind = pinsAfter(context, job, changes).filter((pin) => !pinMeans(context, pin, compiler));
  await editProject(context, { folder, command: "rocup pin" }, [...changes, ...mentionChanges(mentions)]);
  for (const { file } of [...changes, job]) rememberProject(context, file, [compilerKey(compiler)]);
  if (spec) await recordInstallReason(context, compiler, reasonForSpec(spec));
  const files = changes.filter(({ to }) => to !== undefined).map(({ file }) => file);
  return { compiler, folder, files, headerUnfit, mentions, leftBehind };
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
