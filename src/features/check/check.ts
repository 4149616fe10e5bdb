/**
 * `rocup check` and `rocup test`: runs the compiler on every root of a project, and on the tests that no root imports.
 */
import type { Context } from "../../core/cache/context.ts";
import { whileAdding } from "../../core/cache/locks.ts";
import { reasonForSpec } from "../../core/compilers/install_reason.ts";
import { obtainCompiler } from "../../core/compilers/obtain.ts";
import { warnIfHiddenFromRoc } from "../../core/packages/fetch.ts";
import type { Synced } from "../../core/provision/sync.ts";
import type { VersionSpec } from "../../core/releases/version.ts";
import { findTargets } from "../../core/trials/find_targets.ts";
import type { RootResult } from "../../core/trials/run_root.ts";
import { type RunOptions, runRoots } from "../../core/trials/run_roots.ts";
import { loadPlace, type Selection, selectRoots } from "../../core/trials/select_roots.ts";
import { type CompilerRequest, overrideRequest, variableRequest } from "../../core/workspace/compiler_request.ts";
import { pinnedName } from "../../core/workspace/pins.ts";
import { warnOfClosedFolders } from "../../core/workspace/roots.ts";
import { createSourceReader } from "../../core/workspace/source_reader.ts";
import { enclosingWorkspace } from "../../core/workspace/surroundings.ts";
import { NoProjectError } from "../../core/workspace/workspace.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { sum } from "../../system/base/units.ts";
import type { OwnRelease } from "./own_releases.ts";
import type { ReplacedPackage, ReplacementRequest } from "./replacements.ts";
import { syncTargets } from "./sync_targets.ts";

export interface CheckRequest extends RunOptions {
  places: string[];
  exclude?: string[];
  /** The compiler to use for every root, whatever the root pins. */
  compiler?: VersionSpec;
  /** Local packages to use in place of some dependencies. */
  replacements?: ReplacementRequest[];
}

export interface Checked {
  results: RootResult[];
  /** How many of the results are for files that were run only because no root imports them. */
  extraFiles: number;
  /** The Roc files that the compiler did not see. */
  unreached: string[];
  /** The files that `.rocupignore` left out. */
  ignored: string[];
  replaced: ReplacedPackage[];
  /** The published releases of this very repository that the roots used. */
  ownReleases: OwnRelease[];
  /** What was synced for each project. */
  synced: Synced[];
}

export async function checkRoots(context: Context, request: CheckRequest): Promise<Checked> {
  try {
    return await check(context, request);
  } catch (error) {
    if (error instanceof NoProjectError && request.command === "check" && request.places.length === 0) {
      error.hints.unshift("to check for updates: rocup outdated");
    }
    throw failedTo(request.command, error);
  }
}

async function check(context: Context, request: CheckRequest): Promise<Checked> {
  const reader = createSourceReader();
  const places = request.places.length > 0 ? request.places : ["."];
  const workspaces = places.map((place) => loadPlace(context, { place, reader }));
  for (const workspace of workspaces) warnOfClosedFolders(context.log, workspace);
  const selected = selectRoots(context, workspaces, request.exclude);
  const onTrial = request.compiler && await trialRequest(context, request.compiler);
  const override = onTrial ?? variableRequest(context);
  const selections = groupByProject(context, selected)
    .map((selection) => ({ ...selection, workspace: { ...selection.workspace, override } }));
  const projects = findTargets(context, selections, request.command);

  const prepared = await syncTargets(context, projects, { reader, requests: request.replacements ?? [] });
  const { synced, roots, replaced } = prepared;
  const shared = override && synced[0]?.results.get(pinnedName(override.spec));
  if (shared instanceof RocupError) throw shared;
  const packages = synced.flatMap((each) => each.packages);
  warnIfHiddenFromRoc(context, packages);

  const compiler = onTrial && shared;
  const results = compiler || replaced.length > 0
    ? await (await import("./run_in_copies.ts"))
      .runInCopies(context, roots, { ...request, reader, replaced: prepared.reader, compiler })
    : await runRoots(context, roots, request);
  return {
    results,
    synced,
    replaced,
    extraFiles: roots.length - sum(selections.map(({ files }) => files.length)),
    unreached: projects.flatMap(({ unreached }) => unreached),
    ignored: [...new Set(selections.flatMap(({ ignored }) => ignored))],
    ownReleases: packages.length > 0 ? (await import("./own_releases.ts")).findOwnReleases(context, prepared) : [],
  };
}

/**
 * Gives each selection the workspace of the whole project. A file that is named alone must get the compiler that it
 * gets among the rest, or a failure could not be repeated. That needs no further scan if there is one place, of pinned
 * roots.
 */
function groupByProject(context: Context, selections: Selection[]): Selection[] {
  const isSelfContained = ({ workspace: { reader }, files }: Selection): boolean =>
    files.every((file) => unless(isUnusable, () => reader.read(file)?.isRoot && reader.pinForFile(file)));
  if (selections.length === 1 && selections.every(isSelfContained)) return selections;
  const groups = Map.groupBy(selections, ({ workspace, files }) => enclosingWorkspace(context, workspace, files));
  return [...groups].map(([workspace, same]) => ({
    workspace,
    files: same.flatMap(({ files }) => files),
    others: same.flatMap(({ others }) => others),
    ignored: same.flatMap(({ ignored }) => ignored),
    skippedRoots: same.flatMap(({ skippedRoots }) => skippedRoots),
  }));
}

/** `--roc nightly` means the newest nightly that is published, and not the newest that is installed. */
async function trialRequest(context: Context, spec: VersionSpec): Promise<CompilerRequest> {
  const options = { newest: !context.settings.values.offline, reason: reasonForSpec(spec) };
  const { compiler } = await whileAdding(context, () => obtainCompiler(context, spec, options));
  return overrideRequest(compiler.version, "asked for by --roc");
}
