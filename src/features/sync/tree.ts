/** The dependencies of one root, or of each of a project's. */
import type { Context } from "../../core/cache/context.ts";
import { soleRootIn } from "../../core/headers/roc_files.ts";
import { type DependencyTree, dependencyTree } from "../../core/packages/tree.ts";
import { findProject, findProjectIfAny } from "../../core/workspace/project.ts";
import { rulesFinder } from "../../core/workspace/rules.ts";
import { explain, type RocupError } from "../../system/base/errors.ts";
import { isFolder, realPath } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { projectInPlaceOf } from "./inputs.ts";

export interface ProjectTrees {
  trees: DependencyTree[];
  /** The place stands for several roots, even if some of them could not be read. */
  several: boolean;
  failures: RocupError[];
  /** How many roots of the folder's project are not shown. */
  omitted: number;
}

export function projectTrees(context: Context, given = ".", { recursive = false } = {}): ProjectTrees {
  const place = path.resolve(context.cwd, given);
  const hasSeveral = isFolder(place) && (recursive || soleRootIn(place) === undefined);
  const project = hasSeveral
    ? findProject(context, place)
    : isFolder(place)
    ? undefined
    : projectInPlaceOf(context, place);
  const rulesFor = rulesFinder(context, { roots: project?.roots });
  if (recursive && project?.roots.size === 0) {
    return { trees: [], several: true, failures: project.unreadable, omitted: 0 };
  }
  if (!project?.roots.size) {
    const tree = dependencyTree(context, given, rulesFor);
    return { trees: [tree], several: recursive, failures: [], omitted: countOmitted(context, place, tree) };
  }

  const result: ProjectTrees = {
    trees: [],
    several: recursive || project.roots.size > 1,
    failures: [...project.unreadable],
    omitted: 0,
  };
  for (const file of project.roots.keys()) {
    try {
      result.trees.push(dependencyTree(context, file, rulesFor));
    } catch (error) {
      result.failures.push(explain(error));
    }
  }
  return result;
}

function countOmitted(context: Context, place: string, { file }: DependencyTree): number {
  const roots = isFolder(place) ? findProjectIfAny(context, place)?.roots.keys() ?? [] : [];
  return [...roots].filter((root) => realPath(root) !== realPath(file)).length;
}
