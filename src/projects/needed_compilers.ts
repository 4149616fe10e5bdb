/** Which compilers a project needs: one for its folder, and any others that its roots pin. */
import { explain, failedTo, type RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import type { Pin } from "../headers/find_pin.ts";
import type { VersionSpec } from "../releases/version.ts";
import { type CompilerRequest, findPinnedRequest, parsePin } from "./choose_compiler.ts";
import { chooseFromEvidence, type EvidenceChoice } from "./evidence/choose.ts";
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

export async function neededCompilers(context: Context, project: Project): Promise<NeededCompilers> {
  const { pins, problems } = readProjectPins(project);
  const needed: NeededCompilers = { requests: [], pins, failures: problems };
  try {
    needed.own = findPinnedRequest({ folder: project.folder });
    if (!needed.own) needed.evidence = await chooseFromEvidence(context, project, pins);
    needed.own ??= needed.evidence;
  } catch (error) {
    const problem = explain(error);
    const isReported = problems.some(({ message }) => problem.message.endsWith(message));
    if (!isReported) problems.push(failedTo("choose the project's compiler", problem));
  }
  const pinned = pins.map((pin) => ({ spec: parsePin(pin), reason: `pinned by ${pin.file}:${pin.line}`, pin }));
  const byName = Map.groupBy([...needed.own ? [needed.own] : [], ...pinned], ({ spec }) => pinnedName(spec));
  needed.requests = [...byName.values()].flatMap((same) => same.slice(0, 1));
  return needed;
}

/** The compiler for the project's folder, or the reason why there is none. */
export async function ownCompilerRequest(context: Context, project: Project): Promise<CompilerRequest> {
  const { own, failures } = await neededCompilers(context, project);
  if (own) return own;
  throw failures.at(-1);
}

/** For a mirror: the folder's pin, or all that the whole project names. A default is not the project's own choice. */
export async function compilersToMirror(context: Context, wholeProject: boolean): Promise<VersionSpec[]> {
  if (!wholeProject) return [findPinnedRequest({ folder: context.cwd })].flatMap((request) => request?.spec ?? []);
  const { requests, evidence, failures: [failure] } = await neededCompilers(context, findProject(context));
  if (failure) throw failure;
  return requests.filter((request) => request !== evidence || !evidence.isDefault).map(({ spec }) => spec);
}
