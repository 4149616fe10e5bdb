/** Getting all that a project needs. It edits none of the user's files, and one failure does not stop the rest. */
import type { RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { rememberProject } from "../cache/known_projects.ts";
import { whileAdding } from "../cache/locks.ts";
import { activateIfDue } from "../compilers/active.ts";
import type { Obtained } from "../compilers/install_release.ts";
import { activeCompiler, type Compiler, compilerKey } from "../compilers/installed.ts";
import { obtainCompiler, repairActive } from "../compilers/obtain.ts";
import { type Fetched, fetchPackages } from "../packages/fetch.ts";
import type { VersionSpec } from "../releases/version.ts";
import { type CompilerRequest, explainRequestError } from "./choose_compiler.ts";
import { rulesFinder } from "./compiler_rules.ts";
import { rememberChoice } from "./evidence/remembered.ts";
import { warnIfCompilerRejects } from "./header_pins.ts";
import { type NeededCompilers, neededCompilers } from "./needed_compilers.ts";
import { pinnedName } from "./pins.ts";
import { findProject, type Project, warnOfClosedFolders } from "./project.ts";

export interface SyncedCompiler extends Obtained {
  request: CompilerRequest;
}

export interface Synced extends Fetched {
  compilers: SyncedCompiler[];
  /** The one for the project's folder, if it could be had. */
  own?: SyncedCompiler;
  project: Project;
}

export async function syncProject(context: Context, place?: string): Promise<Synced> {
  const project = findProject(context, place);
  warnOfClosedFolders(context.log, project);
  const needed = await neededCompilers(context, project);
  for (const pin of needed.pins) warnIfCompilerRejects(context.log, pin);
  const { compilers, own, failures } = await whileAdding(context, () => syncCompilers(context, project, needed));
  const fetched = await fetchProjectPackages(context, project, needed.own?.spec);
  return {
    ...fetched,
    project,
    compilers,
    own,
    failures: [...project.unreadable, ...needed.failures, ...failures, ...fetched.failures],
  };
}

/** For a job that brings its own compiler. */
export async function syncPackages(context: Context, place?: string): Promise<Synced> {
  const project = findProject(context, place);
  const fetched = await fetchProjectPackages(context, project);
  return { ...fetched, project, compilers: [], failures: [...project.unreadable, ...fetched.failures] };
}

export function fetchProjectPackages(context: Context, { roots }: Project, unpinned?: VersionSpec): Promise<Fetched> {
  const rulesFor = rulesFinder(context, { roots, unpinned });
  return fetchPackages(context, [...roots.keys()], { roots, rulesFor, skipSuperseded: true });
}

async function syncCompilers(
  context: Context,
  project: Project,
  needed: NeededCompilers,
): Promise<Pick<Synced, "compilers" | "own" | "failures">> {
  const compilers: SyncedCompiler[] = [];
  const failures: RocupError[] = [];
  const obtained = new Map<string, Compiler>();
  let own: SyncedCompiler | undefined;
  for (const request of needed.requests) {
    try {
      const synced = { ...await obtainCompiler(context, request.spec), request };
      if (!compilers.some(({ compiler }) => compiler.name === synced.compiler.name)) compilers.push(synced);
      obtained.set(pinnedName(request.spec), synced.compiler);
      if (request === needed.own) own = synced;
    } catch (error) {
      failures.push(explainRequestError(request, error));
    }
  }
  // The projects are recorded before the lock is released, or a waiting gc could delete their compilers again.
  for (const pin of [...needed.pins, ...needed.own?.pin ? [needed.own.pin] : []]) {
    const compiler = obtained.get(pinnedName(pin));
    rememberProject(context, pin.file, [`compiler/${pin.text}`, ...compiler ? [compilerKey(compiler)] : []]);
  }
  const { evidence } = needed;
  if (own && evidence) {
    rememberChoice(context, { folder: project.folder, version: own.compiler.version, clues: evidence.clues });
  }
  if (own && !activeCompiler(context)) {
    const channel = evidence?.spec.kind === "channel" ? evidence.spec.channel : undefined;
    if (!await activateIfDue(context, own.compiler, channel)) await repairActive(context);
  }
  return { compilers, own, failures };
}
