/** `rocup check` and `rocup test`: the compiler's own verdict on every root of a project. */
import type { Context } from "../../core/cache/context.ts";
import { whileAdding } from "../../core/cache/locks.ts";
import { obtainCompiler } from "../../core/compilers/obtain.ts";
import { movePins, writtenPins } from "../../core/edit/move_pins.ts";
import { warnIfHiddenFromRoc } from "../../core/packages/fetch.ts";
import type { Synced } from "../../core/provision/sync.ts";
import { parseVersion, type VersionSpec } from "../../core/releases/version.ts";
import { type Readied, readyRoots } from "../../core/trials/ready_roots.ts";
import { type RootResult, type RunOptions, runRoots } from "../../core/trials/run_roots.ts";
import { selectRoots } from "../../core/trials/select_roots.ts";
import { withTrials } from "../../core/trials/trial.ts";
import { headerPinsFor } from "../../core/trials/trial_compiler.ts";
import { type CompilerRequest, variableRequest } from "../../core/workspace/compiler_request.ts";
import { pinnedName } from "../../core/workspace/pins.ts";
import { NoProjectError } from "../../core/workspace/project.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { commonFolder } from "../../system/host/paths.ts";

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
    const selections = selectRoots(context, request.places, request.exclude);
    const onTrial = request.compiler && await trialRequest(context, request.compiler);
    const override = onTrial ?? variableRequest(context);
    const readied: Readied[] = [];
    for (const selection of selections) readied.push(await readyRoots(context, selection, override));
    const synced = readied.map((each) => each.synced);
    const roots = readied.flatMap((each) => each.roots);
    const shared = override && synced[0]?.results.get(pinnedName(override.spec));
    if (shared instanceof RocupError) throw shared;
    warnIfHiddenFromRoc(context, synced.flatMap(({ packages }) => packages));

    const run = (): Promise<RootResult[]> => runRoots(context, roots, request);
    const changes = onTrial && shared ? movePins(writtenPins(selections.flatMap(headerPinsFor)), shared) : [];
    const files = changes.filter(({ from, to }) => from !== to).map(({ file }) => file);
    if (files.length === 0) return { synced, results: await run() };
    const job = { folder: commonFolder(files), command: `rocup ${request.command}` };
    return { synced, results: await withTrials(context, job, (trials) => trials.run(changes, run)) };
  } catch (error) {
    if (error instanceof NoProjectError && request.command === "check" && request.places.length === 0) {
      error.hints.unshift("to check for updates: rocup outdated");
    }
    throw failedTo(request.command, error);
  }
}

/** Someone who tries `nightly` means today's, and not the last one that was installed. */
async function trialRequest(context: Context, spec: VersionSpec): Promise<CompilerRequest> {
  const newest = !context.settings.values.offline;
  const { compiler } = await whileAdding(context, () => obtainCompiler(context, spec, { newest }));
  return { spec: parseVersion(compiler.version), reason: "asked for by --roc" };
}
