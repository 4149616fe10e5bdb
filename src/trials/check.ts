/** `rocup check` and `rocup test`: the compiler's own verdict on every root of a project. */
import { failedTo, RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding } from "../cache/locks.ts";
import { saveUsage } from "../cache/notes.ts";
import { obtainCompiler } from "../compilers/obtain.ts";
import { commonFolder } from "../host/paths.ts";
import { warnIfHiddenFromRoc } from "../packages/fetch.ts";
import { type CompilerRequest, variableRequest } from "../projects/choose_compiler.ts";
import { movePins, writtenPins } from "../projects/edits/move_pins.ts";
import { pinnedName } from "../projects/pins.ts";
import { NoProjectError } from "../projects/project.ts";
import type { Synced } from "../projects/sync.ts";
import { parseVersion, type VersionSpec } from "../releases/version.ts";
import { type Readied, readyRoots } from "./ready_roots.ts";
import { type RootResult, type RunOptions, runRoots } from "./run_roots.ts";
import { selectRoots } from "./select_roots.ts";
import { withTrials } from "./trial.ts";
import { headerPinsFor } from "./trial_compiler.ts";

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
    saveUsage(context);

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
