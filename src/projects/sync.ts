/** Getting all that a project needs. It edits none of the user's files, and one failure does not stop the rest. */
import type { RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { rememberProject } from "../cache/known_projects.ts";
import { whileAdding } from "../cache/locks.ts";
import { activateIfDue } from "../compilers/active.ts";
import { obtainCompiler } from "../compilers/install.ts";
import type { Obtained } from "../compilers/install_release.ts";
import { activeCompiler, findInstalled } from "../compilers/installed.ts";
import { type Fetched, fetchPackages } from "../packages/fetch.ts";
import { isExact, parseVersion, type VersionSpec } from "../releases/version.ts";
import { type CompilerRequest, explainRequestError } from "./choose_compiler.ts";
import { rememberChoice } from "./evidence/remembered.ts";
import { warnIfCompilerRejects } from "./header_pins.ts";
import { type NeededCompilers, neededCompilers } from "./needed_compilers.ts";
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
  const fetched = await fetchProjectPackages(context, project);
  return {
    project,
    compilers,
    own,
    packages: fetched.packages,
    failures: [...project.unreadable, ...needed.failures, ...failures, ...fetched.failures],
  };
}

/** For a job that brings its own compiler. */
export async function syncPackages(context: Context, place?: string): Promise<Synced> {
  const project = findProject(context, place);
  const { packages, failures } = await fetchProjectPackages(context, project);
  return { project, compilers: [], packages, failures: [...project.unreadable, ...failures] };
}

export function fetchProjectPackages(context: Context, { roots }: Project): Promise<Fetched> {
  return fetchPackages(context, [...roots.keys()], { roots, skipSuperseded: true });
}

async function syncCompilers(
  context: Context,
  project: Project,
  needed: NeededCompilers,
): Promise<Pick<Synced, "compilers" | "own" | "failures">> {
  const compilers: SyncedCompiler[] = [];
  const failures: RocupError[] = [];
  let own: SyncedCompiler | undefined;
  for (const request of needed.requests) {
    try {
      const synced = { ...await obtainInstalledFirst(context, request.spec), request };
      if (!compilers.some(({ compiler }) => compiler.name === synced.compiler.name)) compilers.push(synced);
      if (request === needed.own) own = synced;
    } catch (error) {
      failures.push(explainRequestError(request, error));
    }
  }
  // Known before the lock is let go, or a waiting gc could take the compilers away again.
  for (const pin of [...needed.pins, ...needed.own?.pin ? [needed.own.pin] : []]) {
    rememberProject(context, pin.file, [`compiler/${pin.text}`]);
  }
  const { evidence } = needed;
  if (own && evidence) {
    rememberChoice(context, { folder: project.folder, version: own.compiler.version, clues: evidence.clues });
  }
  if (own && !activeCompiler(context)) {
    await activateIfDue(context, own.compiler, evidence?.spec.kind === "channel" ? evidence.spec.channel : undefined);
  }
  return { compilers, own, failures };
}

/** As for `run`, a channel or a day means the newest installed match, so that no server need be asked. */
export function obtainInstalledFirst(context: Context, spec: VersionSpec): Promise<Obtained> {
  const installed = isExact(spec) ? undefined : findInstalled(context, spec);
  return obtainCompiler(context, installed ? parseVersion(installed.version) : spec);
}
