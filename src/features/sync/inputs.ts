/** What `fetch` and `mirror` work on when they are given files, folders and URLs. */
import type { Context } from "../../core/cache/context.ts";
import { isUrl } from "../../core/packages/url.ts";
import type { WalkTargets } from "../../core/packages/walk.ts";
import { validVariableRequest } from "../../core/workspace/compiler_request.ts";
import { readErrors, warnOfClosedFolders } from "../../core/workspace/roots.ts";
import { createSourceReader, type SourceReader } from "../../core/workspace/source_reader.ts";
import { isEmpty, type LoadOptions, loadWorkspace, type Workspace } from "../../core/workspace/workspace.ts";
import { explain, RocupError } from "../../system/base/errors.ts";
import { stat } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";

export interface Inputs {
  /** The files and URLs, ready for `fetchRoots` or `walkGraph`. */
  targets: Omit<WalkTargets, "graph">;
  reader: SourceReader;
  /** The workspace that each of the files belongs to. */
  workspaceOf: Map<string, Workspace>;
  /** One bad input does not stop the rest. */
  failures: RocupError[];
}

/** A folder means its own files, or with `recursive` every Roc file below it. One with no header means its project. */
export function loadInputs(
  context: Context,
  inputs: string[],
  { recursive = false, reader = createSourceReader() } = {},
): Inputs {
  const override = validVariableRequest(context);
  const workspaces: Workspace[] = [];
  const failures: RocupError[] = [];
  for (const place of inputs.filter((input) => !isUrl(input))) {
    try {
      const scope = recursive ? "recursive" : "folder";
      const workspace = loadInput(context, { place, scope, includesIgnored: recursive, reader, override });
      warnOfClosedFolders(context.log, workspace);
      failures.push(...readErrors(workspace));
      workspaces.push(workspace);
    } catch (error) {
      failures.push(explain(error));
    }
  }
  const workspaceOf = new Map(workspaces.flatMap((workspace) => workspace.roots.map(({ file }) => [file, workspace])));
  const targets = {
    files: [...workspaceOf.keys()],
    urls: inputs.filter(isUrl),
    allowsMissingPaths: workspaces.some(({ isWidened }) => isWidened),
  };
  return { targets, reader, workspaceOf, failures };
}

function loadInput(context: Context, options: LoadOptions & { place: string }): Workspace {
  const place = path.resolve(context.cwd, options.place);
  const workspace = stat(place) && loadWorkspace(context, { ...options, allowsEmpty: true });
  if (workspace && !isEmpty({ ...workspace, versionFiles: [] })) return workspace;
  const deeper = workspace && options.scope === "folder" ? "; --recursive looks deeper" : "";
  throw new RocupError(workspace ? `there are no .roc files in ${place}` : `${place} does not exist`, {
    hints: [`name a .roc file, a folder of them, or a package's URL${deeper}`],
  });
}
