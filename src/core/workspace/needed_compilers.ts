/** Which compilers a project needs: one for its folder, and any others that its roots pin. */
import { explain, failedTo, type RocupError } from "../../system/base/errors.ts";
import type { Context } from "../cache/context.ts";
import type { Pin } from "../headers/find_pin.ts";
import type { VersionSpec } from "../releases/version.ts";
import { type CompilerRequest, findPinnedRequest, pinRequest, variableRequest } from "./compiler_request.ts";
import { chooseFromEvidence, type EvidenceChoice } from "./detect/detect_compiler.ts";
import { pinnedName, readProjectPins } from "./pins.ts";
import { findProject, type Project } from "./project.ts";

export interface NeededCompilers {
  /** The folder's own comes first, unless choosing it failed. */
  requests: CompilerRequest[];
  /** For the folder itself: its pin, or what the evidence says. */
  own?: CompilerRequest;
  evidence?: EvidenceChoice;
  pins: Pin[];
  failures: RocupError[];
}

/** What the project's pins ask for. It reads the project's files, and neither the cache nor the network. */
export function pinnedCompilers(project: Project): NeededCompilers & { hasBadOwnPin: boolean } {
  const { pins, problems: failures } = readProjectPins(project);
  try {
    const own = findPinnedRequest({ folder: project.folder });
    return { own, requests: distinctRequests([own, ...pins.map(pinRequest)]), pins, failures, hasBadOwnPin: false };
  } catch (error) {
    const problem = explain(error);
    if (!failures.some(({ message }) => message === problem.message)) failures.push(problem);
    return { requests: distinctRequests(pins.map(pinRequest)), pins, failures, hasBadOwnPin: true };
  }
}

/** The same, with a choice from the evidence where the folder has no pin. */
export async function neededCompilers(context: Context, project: Project): Promise<NeededCompilers> {
  const pinned = pinnedCompilers(project);
  if (pinned.own || pinned.hasBadOwnPin) return pinned;
  try {
    const evidence = await chooseFromEvidence(context, project, pinned.pins);
    return { ...pinned, own: evidence, evidence, requests: distinctRequests([evidence, ...pinned.requests]) };
  } catch (error) {
    return { ...pinned, failures: [...pinned.failures, failedTo("choose the project's compiler", error)] };
  }
}

/** As `neededCompilers`, but ROCUP_VERSION takes the place of every pin, as it does for `roc`. */
export async function compilersToRun(context: Context, project: Project): Promise<NeededCompilers> {
  const own = variableRequest(context);
  return own ? { own, requests: [own], pins: [], failures: [] } : await neededCompilers(context, project);
}

/** The first request for each compiler. */
export function distinctRequests(requests: (CompilerRequest | undefined)[]): CompilerRequest[] {
  const byName = Map.groupBy(requests.filter((request) => request !== undefined), ({ spec }) => pinnedName(spec));
  return [...byName.values()].flatMap((same) => same.slice(0, 1));
}

/** The compiler for the project's folder, or the reason why there is none. */
export async function ownCompilerRequest(context: Context, project: Project): Promise<CompilerRequest> {
  const { own, failures } = await neededCompilers(context, project);
  if (own) return own;
  throw failures.at(-1);
}

/** For a mirror: the folder's pin, or all that the whole project names. A default is not the project's own choice. */
export async function compilersToMirror(context: Context, wholeProject: boolean): Promise<VersionSpec[]> {
  // `sync` from the mirror will ask for this one, wherever the variable is set too. A local build has no download.
  const named = variableRequest(context)?.spec;
  const own = await projectsOwnCompilers(context, wholeProject);
  if (!named || named.kind === "linked") return own;
  return [named, ...own.filter((spec) => pinnedName(spec) !== pinnedName(named))];
}

async function projectsOwnCompilers(context: Context, wholeProject: boolean): Promise<VersionSpec[]> {
  if (!wholeProject) return [findPinnedRequest({ folder: context.cwd })].flatMap((request) => request?.spec ?? []);
  const { requests, evidence, failures: [failure] } = await neededCompilers(context, findProject(context));
  if (failure) throw failure;
  return requests.filter((request) => request !== evidence || !evidence.isDefault).map(({ spec }) => spec);
}
