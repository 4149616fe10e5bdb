/** `rocup check` and `rocup test`: the compiler's own verdict on every root of a project. */
import type { Context } from "../../core/cache/context.ts";
import { whileAdding } from "../../core/cache/locks.ts";
import { obtainCompiler } from "../../core/compilers/obtain.ts";
import { warnIfHiddenFromRoc } from "../../core/packages/fetch.ts";
import { type Synced, syncWorkspace } from "../../core/provision/sync.ts";
import type { VersionSpec } from "../../core/releases/version.ts";
import { type ReadyRoot, readyRoots } from "../../core/trials/ready_roots.ts";
import { type RootResult, type RunOptions, runRoots } from "../../core/trials/run_roots.ts";
import { loadPlace, type Selection, selectRoots } from "../../core/trials/select_roots.ts";
import { type CompilerRequest, overrideRequest, variableRequest } from "../../core/workspace/compiler_request.ts";
import { pinnedName } from "../../core/workspace/pins.ts";
import { warnOfClosedFolders } from "../../core/workspace/roots.ts";
import { createSourceReader } from "../../core/workspace/source_reader.ts";
import { enclosingWorkspace } from "../../core/workspace/surroundings.ts";
import { NoProjectError, type Workspace } from "../../core/workspace/workspace.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import type { Log } from "../../system/base/log.ts";

export interface CheckRequest extends RunOptions {
  places: string[];
  exclude?: string[];
  /** In place of each root's own, as a trial. */
  compiler?: VersionSpec;
}

export interface Checked {
  results: RootResult[];
  /** What was synced for each project. */
  synced: Synced[];
}

export async function checkRoots(context: Context, request: CheckRequest): Promise<Checked> {
  try {
    const reader = createSourceReader();
    const places = request.places.length > 0 ? request.places : ["."];
    const workspaces = places.map((place) => loadPlace(context, { place, reader }));
    for (const workspace of workspaces) warnOfSkippedFiles(context.log, workspace);
    const selected = selectRoots(context, workspaces, request.exclude);
    const onTrial = request.compiler && await trialRequest(context, request.compiler);
    const override = onTrial ?? variableRequest(context);
    const selections = groupByProject(context, selected).map(({ workspace, files }) => ({
      workspace: { ...workspace, override },
      files,
    }));
    const synced: Synced[] = [];
    const roots: ReadyRoot[] = [];
    for (const { workspace, files } of selections) {
      const result = await syncWorkspace(context, workspace, { only: files });
      synced.push(result);
      roots.push(...readyRoots(result, files));
    }
    const shared = override && synced[0]?.results.get(pinnedName(override.spec));
    if (shared instanceof RocupError) throw shared;
    warnIfHiddenFromRoc(context, synced.flatMap(({ packages }) => packages));

    const run = (): Promise<RootResult[]> => runRoots(context, roots, request);
    if (!onTrial || !shared) return { synced, results: await run() };
    const { runWithPinsMoved } = await import("./other_compiler.ts");
    const trial = { selections, compiler: shared, command: `rocup ${request.command}` };
    return { synced, results: await runWithPinsMoved(context, trial, run) };
  } catch (error) {
    if (error instanceof NoProjectError && request.command === "check" && request.places.length === 0) {
      error.hints.unshift("to check for updates: rocup outdated");
    }
    throw failedTo(request.command, error);
  }
}

function warnOfSkippedFiles(log: Log, workspace: Workspace): void {
  for (const { message, hints } of workspace.unreadable) log.warn(`skipped a file: ${message}`, { hints });
  warnOfClosedFolders(log, workspace);
}

/**
 * A root that is named alone gets the compiler that it has among the rest of its project, or a failure could not be
 * repeated. One place whose roots are all pinned needs no look at the rest.
 */
function groupByProject(context: Context, selections: Selection[]): Selection[] {
  const isPinned = ({ workspace: { reader }, files }: Selection): boolean =>
    files.every((file) => unless(isUnusable, () => reader.pinForFile(file)));
  if (selections.length === 1 && selections.every(isPinned)) return selections;
  const groups = Map.groupBy(selections, ({ workspace, files }) => enclosingWorkspace(context, workspace, files));
  return [...groups].map(([workspace, same]) => ({ workspace, files: same.flatMap(({ files }) => files) }));
}

/** Someone who tries `nightly` means today's, and not the last one that was installed. */
async function trialRequest(context: Context, spec: VersionSpec): Promise<CompilerRequest> {
  const newest = !context.settings.values.offline;
  const { compiler } = await whileAdding(context, () => obtainCompiler(context, spec, { newest }));
  return overrideRequest(compiler.version, "asked for by --roc");
}
