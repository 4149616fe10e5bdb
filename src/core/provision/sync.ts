/** Getting all that a project needs. It edits none of the user's files, and one failure does not stop the rest. */
import { RocupError } from "../../system/base/errors.ts";
import type { Context } from "../cache/context.ts";
import { rememberProject } from "../cache/known_projects.ts";
import { whileAdding } from "../cache/locks.ts";
import { activateIfDue } from "../compilers/active.ts";
import type { Obtained } from "../compilers/install_release.ts";
import { activeCompiler, type Compiler, compilerKey } from "../compilers/installed.ts";
import { obtainCompiler, repairActive } from "../compilers/obtain.ts";
import { type Fetched, fetchPackages } from "../packages/fetch.ts";
import type { VersionSpec } from "../releases/version.ts";
import { type CompilerRequest, explainRequestError } from "../workspace/compiler_request.ts";
import type { EvidenceChoice } from "../workspace/detect/detect_compiler.ts";
import { rememberChoice } from "../workspace/detect/remembered.ts";
import { warnIfCompilerRejects } from "../workspace/header_pins.ts";
import { compilersToRun, type NeededCompilers } from "../workspace/needed_compilers.ts";
import { pinnedName } from "../workspace/pins.ts";
import { findProject, type Project, warnOfClosedFolders } from "../workspace/project.ts";
import { rulesFinder } from "../workspace/rules.ts";

export interface SyncedCompiler extends Obtained {
  request: CompilerRequest | EvidenceChoice;
}

export interface Synced extends Fetched {
  compilers: SyncedCompiler[];
  /** The one for the project's folder, if it could be had. */
  own?: SyncedCompiler;
  project: Project;
  /** What came of each request, by the `pinnedName` of its version. */
  results: Map<string, Compiler | RocupError>;
}

type SyncedCompilers = Pick<Synced, "compilers" | "own" | "results" | "failures">;

export async function syncProject(context: Context, place?: string): Promise<Synced> {
  const project = findProject(context, place);
  warnOfClosedFolders(context.log, project);
  return await syncNeeded(context, project, compilersToRun(context, project));
}

/** Gets these compilers and the packages of the project's roots at the same time, since a server limits each connection. */
export async function syncNeeded(
  context: Context,
  project: Project,
  choice: NeededCompilers | Promise<NeededCompilers>,
): Promise<Synced> {
  async function getCompilers(): Promise<SyncedCompilers> {
    const needed = await choice;
    for (const pin of needed.pins) warnIfCompilerRejects(context.log, pin);
    const synced = await whileAdding(context, () => syncCompilers(context, project, needed));
    return { ...synced, failures: [...needed.failures, ...synced.failures] };
  }
  const compilers = getCompilers();
  // Which rules judge a graph can depend on the compiler that gets installed.
  const unpinned = compilers.then(async () => (await choice).own?.spec, () => undefined);
  const fetched = await fetchProjectPackages(context, project, unpinned).finally(() => unpinned);
  const { failures, ...synced } = await compilers;
  return { ...fetched, ...synced, project, failures: [...project.unreadable, ...failures, ...fetched.failures] };
}

/** For a job that brings its own compiler. */
export async function syncPackages(context: Context, place?: string): Promise<Synced> {
  const project = findProject(context, place);
  const fetched = await fetchProjectPackages(context, project);
  return {
    ...fetched,
    project,
    compilers: [],
    results: new Map(),
    failures: [...project.unreadable, ...fetched.failures],
  };
}

export function fetchProjectPackages(
  context: Context,
  { roots }: Project,
  unpinned: Promise<VersionSpec | undefined> = Promise.resolve(undefined),
): Promise<Fetched> {
  const rulesFor = unpinned.then((spec) => rulesFinder(context, { roots, unpinned: spec }));
  return fetchPackages(context, [...roots.keys()], { roots, rulesFor, skipSuperseded: true });
}

async function syncCompilers(
  context: Context,
  project: Project,
  needed: NeededCompilers,
): Promise<SyncedCompilers> {
  const compilers: SyncedCompiler[] = [];
  const results: Synced["results"] = new Map();
  let own: SyncedCompiler | undefined;
  for (const request of needed.requests) {
    try {
      const synced = { ...await obtainCompiler(context, request.spec), request };
      if (!compilers.some(({ compiler }) => compiler.name === synced.compiler.name)) compilers.push(synced);
      results.set(pinnedName(request.spec), synced.compiler);
      if (request === needed.own) own = synced;
    } catch (error) {
      results.set(pinnedName(request.spec), explainRequestError(request, error));
    }
  }
  // The projects are recorded before the lock is released, or a waiting gc could delete their compilers again.
  for (const pin of [...needed.pins, ...needed.own?.pin ? [needed.own.pin] : []]) {
    const compiler = results.get(pinnedName(pin));
    rememberProject(context, pin.file, [
      `compiler/${pin.text}`,
      ...compiler && !(compiler instanceof RocupError) ? [compilerKey(compiler)] : [],
    ]);
  }
  const { evidence } = needed;
  if (own && evidence) {
    rememberChoice(context, { folder: project.folder, version: own.compiler.version, clues: evidence.clues });
  }
  if (own && !activeCompiler(context)) {
    const channel = evidence?.spec.kind === "channel" ? evidence.spec.channel : undefined;
    if (!await activateIfDue(context, own.compiler, channel)) await repairActive(context);
  }
  return { compilers, own, results, failures: [...results.values()].filter((result) => result instanceof RocupError) };
}
