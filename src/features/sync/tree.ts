/** The dependencies of one root, or of each of a project's. */
import type { Context } from "../../core/cache/context.ts";
import { MAIN_FILE } from "../../core/headers/read_header.ts";
import type { RulesFinder } from "../../core/packages/faults.ts";
import { type DependencyTree, describeTree } from "../../core/packages/tree.ts";
import { NEWEST_RULES } from "../../core/packages/verdict.ts";
import { validVariableRequest } from "../../core/workspace/compiler_request.ts";
import { hasHeader, mainFileOf, readErrors, rootId } from "../../core/workspace/roots.ts";
import { rulesFinder } from "../../core/workspace/rules.ts";
import { createSourceReader, type SourceReader } from "../../core/workspace/source_reader.ts";
import { loadWorkspace, tryLoadWorkspace } from "../../core/workspace/workspace.ts";
import { explain, failedTo, RocupError } from "../../system/base/errors.ts";
import { exists, isFolder, stat } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";

export interface ProjectTrees {
  trees: DependencyTree[];
  /** True if the path covers several roots, including any that could not be read. */
  several: boolean;
  failures: RocupError[];
  /** How many roots of the folder's project are not shown. */
  omitted: number;
}

/**
 * What a file depends on, as far as the disk can tell. It never downloads.
 *
 * @param given A Roc file, or a folder with a `main.roc` or only one app, package or platform.
 * @param rulesFor By default the file is validated as the newest compiler would.
 * @throws {RocupError} If there is no such file, or its header or pin is malformed.
 * @example dependencyTree(context, "main.roc").dependencies.filter(({ cached }) => !cached)
 */
export function dependencyTree(
  context: Context,
  given = ".",
  rulesFor: RulesFinder = () => NEWEST_RULES,
): DependencyTree {
  return treeAt(context, path.resolve(context.cwd, given), { reader: createSourceReader(), rulesFor });
}

export function projectTrees(context: Context, given = ".", { recursive = false } = {}): ProjectTrees {
  const place = path.resolve(context.cwd, given);
  if (!exists(place)) throw failedTo("show the tree", noFileAt(place));
  const reader = createSourceReader();
  const options = { place, reader, override: validVariableRequest(context) };
  const main = isFolder(place) && !recursive ? mainFileOf(reader, place) : undefined;
  // With a main file, the rest of the project is only counted, so it may be too large to load.
  const whole = main === undefined ? undefined : tryLoadWorkspace(context, "count the project's other roots", options);
  const workspace = whole ?? loadWorkspace(context, { ...options, place: main ?? place });
  const sources = { reader, rulesFor: rulesFinder(context, workspace) };
  const files = workspace.roots.filter(hasHeader).map(({ file }) => file);

  if (main !== undefined || (files.length === 0 && !(recursive && isFolder(place)))) {
    const omitted = whole ? files.filter((file) => rootId(reader, file) !== rootId(reader, main ?? place)).length : 0;
    return { trees: [treeAt(context, main ?? place, sources)], several: recursive, failures: [], omitted };
  }
  const several = recursive || files.length > 1;
  if (!isFolder(place) && !workspace.isWidened) {
    return { trees: [treeAt(context, place, sources)], several, failures: [], omitted: 0 };
  }
  const result: ProjectTrees = { trees: [], several, failures: readErrors(workspace), omitted: 0 };
  for (const file of files) {
    try {
      result.trees.push(treeAt(context, file, sources));
    } catch (error) {
      result.failures.push(explain(error));
    }
  }
  return result;
}

function treeAt(
  context: Context,
  place: string,
  { reader, rulesFor }: { reader: SourceReader; rulesFor: RulesFinder },
): DependencyTree {
  try {
    const file = isFolder(place) ? mainFileOf(reader, place) : place;
    if (file === undefined || !stat(file)?.isFile()) throw noFileAt(place);
    const { problem } = reader.graph.file(file);
    if (problem) throw problem;
    return describeTree(context, { graph: reader.graph, file, pin: reader.pinForFile(file), rules: rulesFor(file) });
  } catch (error) {
    throw failedTo("show the tree", error);
  }
}

function noFileAt(place: string): RocupError {
  return new RocupError(exists(place) ? `there is no ${MAIN_FILE} in ${place}` : `${place} does not exist`, {
    hints: ["name the file: rocup tree FILE"],
  });
}
