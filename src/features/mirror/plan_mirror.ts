/** What goes into a mirror: the compilers and files that are named, or else all that `sync` needs in this project. */
import type { Context } from "../../core/cache/context.ts";
import type { WalkTargets } from "../../core/packages/walk.ts";
import type { VersionSpec } from "../../core/releases/version.ts";
import { variableRequest } from "../../core/workspace/compiler_request.ts";
import { compilerNeeds } from "../../core/workspace/needs.ts";
import { pinnedName } from "../../core/workspace/pins.ts";
import { readErrors, warnOfClosedFolders } from "../../core/workspace/roots.ts";
import { isEmpty, loadWorkspace, tryLoadWorkspace } from "../../core/workspace/workspace.ts";
import type { RocupError } from "../../system/base/errors.ts";
import { loadInputs } from "../sync/inputs.ts";

export interface MirrorContents {
  compilers: VersionSpec[];
  /** Files, folders and URLs whose packages to add. */
  inputs: string[];
  recursive?: boolean;
}

export interface MirrorPlan {
  compilers: VersionSpec[];
  packages: WalkTargets;
  failures: RocupError[];
}

export async function planMirror(
  context: Context,
  { inputs, compilers, recursive }: MirrorContents,
): Promise<MirrorPlan> {
  if (inputs.length + compilers.length === 0) return await planProject(context, recursive);
  const { targets, reader, failures } = loadInputs(context, inputs, { recursive });
  return { compilers, packages: { ...targets, graph: reader.graph }, failures };
}

async function planProject(context: Context, recursive = false): Promise<MirrorPlan> {
  // `sync` from the mirror asks for this compiler wherever the variable is set too. A local build has no download.
  const named = [variableRequest(context)].flatMap((each) => each && each.spec.kind !== "linked" ? [each] : []);
  const whole = tryLoadWorkspace(context, "add what the folders below need", { refusesHome: false });
  const workspace = whole && !isEmpty(whole) ? whole : loadWorkspace(context, { scope: "folder" });
  const { reader } = workspace;
  // `--recursive` also takes the packages of ignored files and of other repositories, though `sync` skips those.
  const more = recursive ? loadInputs(context, ["."], { recursive, reader }).targets.files : [];
  warnOfClosedFolders(context.log, workspace);
  const { requests, failures } = await compilerNeeds(context, workspace);
  const specs = [...named, ...requests.filter(({ detection }) => !detection?.isDefault)].map(({ spec }) => spec);
  if (specs.length + failures.length === 0) {
    context.log.note("note: the project names no compiler, so none is added. To add one, give --roc VERSION");
  }
  const files = [...new Set([...workspace.roots.map(({ file }) => file), ...more])];
  return {
    compilers: [...new Map(specs.map((spec) => [pinnedName(spec), spec])).values()],
    packages: { graph: reader.graph, files, allowsMissingPaths: true },
    failures: [...readErrors(workspace), ...failures],
  };
}
