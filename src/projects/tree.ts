/** The dependencies of one root, or of each of a project's. */
import { explain, type RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { soleRootIn } from "../headers/roc_files.ts";
import { isFolder } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { type DependencyTree, dependencyTree } from "../packages/tree.ts";
import { rulesFinder } from "./compiler_rules.ts";
import { projectInPlaceOf } from "./inputs.ts";
import { findProject } from "./project.ts";

export interface ProjectTrees {
  trees: DependencyTree[];
  /** The place stands for several roots, even if some of them could not be read. */
  several: boolean;
  failures: RocupError[];
}

export function projectTrees(context: Context, given = "."): ProjectTrees {
  const place = path.resolve(context.cwd, given);
  const hasSeveral = isFolder(place) && soleRootIn(place) === undefined;
  const project = hasSeveral
    ? findProject(context, place)
    : isFolder(place)
    ? undefined
    : projectInPlaceOf(context, place);
  const rulesFor = rulesFinder(context, { roots: project?.roots });
  if (!project?.roots.size) return { trees: [dependencyTree(context, given, rulesFor)], several: false, failures: [] };

  const result: ProjectTrees = { trees: [], several: project.roots.size > 1, failures: [...project.unreadable] };
  for (const file of project.roots.keys()) {
    try {
      result.trees.push(dependencyTree(context, file, rulesFor));
    } catch (error) {
      result.failures.push(explain(error));
    }
  }
  return result;
}
