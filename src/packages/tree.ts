import { explain, failedTo, RocupError } from "../base/errors.ts";
import { enforce, LIMITS } from "../base/limits.ts";
import type { Context } from "../cache/context.ts";
import { measure } from "../cache/measure.ts";
import { findPin, startAt } from "../headers/find_pin.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import { soleRootIn } from "../headers/roc_files.ts";
import { stat } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { cachedSource, type Edge, readEdges, type Source, sourceId } from "./dependencies.ts";
import { isUrl, parsePackageUrl } from "./url.ts";
import { addressVersion, type GraphNode, requestRounds } from "./versions.ts";

export interface DependencyTree {
  file: string;
  /** The project's pin, as written. */
  roc: string | null;
  dependencies: TreeNode[];
}

export interface TreeNode {
  name: string;
  /** As written. */
  source: string;
  /** It is on this disk. */
  cached: boolean;
  dependencies: TreeNode[];
  /** The size of a cached package. */
  bytes?: number;
  /** Why it cannot be used, or its own dependencies cannot be read. */
  problem?: string;
  /** It came up earlier. In a cycle, or in a huge tree, its dependencies are not listed again. */
  repeated?: boolean;
  /** It is missing, but a newer version takes its place, so the compiler never requests it. */
  superseded?: boolean;
}

/** Far beyond any real project, and well within the stack. */
const DEEPEST = 500;

/** What a file depends on, as far as the disk can tell. It never downloads. */
export function dependencyTree(context: Context, given = "."): DependencyTree {
  const seen = new Map<string, number | undefined>();
  const ancestors = new Set<string>();
  let listed = 0;

  function describe(edge: Edge): TreeNode {
    const node: TreeNode = { name: edge.name, source: edge.source, cached: false, dependencies: [] };
    listed++;
    if ("problem" in edge) return { ...node, problem: edge.problem.message };
    const source = cachedSource(context, edge);
    if (!source) return node;

    const id = sourceId(source);
    const repeated = seen.has(id);
    if (!repeated) {
      seen.set(
        id,
        "url" in edge && source.within ? measure([{ path: source.within.folder, isFolder: true }]).bytes : undefined,
      );
    }
    enforce(LIMITS.packages, seen.size, "the dependency graph");
    const found = { ...node, cached: true, bytes: seen.get(id), ...repeated && { repeated } };
    // Listing a shared package under each of its users can grow without bound.
    if (ancestors.has(id) || (repeated && listed > LIMITS.packages.max)) return found;
    if (ancestors.size >= DEEPEST) return { ...found, problem: `nested more than ${DEEPEST} deep` };
    return { ...found, ...expand(source) };
  }

  function expand(source: Source): Pick<TreeNode, "dependencies" | "problem"> {
    let read;
    try {
      read = readEdges(source);
    } catch (error) {
      return { dependencies: [], problem: explain(error).message };
    }
    if (!read) return { dependencies: [], problem: `it has no ${path.basename(source.file)}` };
    ancestors.add(sourceId(source));
    const dependencies = read.edges.map(describe);
    ancestors.delete(sourceId(source));
    return { dependencies, ...read.problem && { problem: read.problem.message } };
  }

  try {
    const file = rootFile(path.resolve(context.cwd, given));
    const problem = readEdges({ file })?.problem;
    if (problem) throw problem;
    const { dependencies } = expand({ file });
    markSuperseded(dependencies);
    return { file, roc: findPin(startAt(file))?.text ?? null, dependencies };
  } catch (error) {
    throw failedTo("show the tree", error);
  }
}

function markSuperseded(dependencies: TreeNode[]): void {
  const packages = new Map<string, GraphNode>();
  const missing: TreeNode[] = [];
  function graphNode(node: TreeNode): GraphNode {
    const isPackage = isUrl(node.source) && (node.cached || !node.problem);
    if (isPackage && !node.cached) missing.push(node);
    const children = node.dependencies.map(graphNode);
    if (!isPackage) return { children };
    const known = packages.get(node.source) ?? { version: addressVersion(parsePackageUrl(node.source)), children };
    packages.set(node.source, known);
    return known;
  }
  const root: GraphNode = { children: dependencies.map(graphNode) };
  const requested = new Set<GraphNode | undefined>(missing.length > 0 ? [...requestRounds(root)].flat() : []);
  for (const node of missing) if (!requested.has(packages.get(node.source))) node.superseded = true;
}

function rootFile(place: string): string {
  const stats = stat(place);
  const file = stats?.isDirectory() ? soleRootIn(place) : stats?.isFile() ? place : undefined;
  if (file) return file;
  throw new RocupError(stats ? `there is no ${MAIN_FILE} in ${place}` : `${place} does not exist`, {
    hints: ["name the file: rocup tree FILE"],
  });
}
