import { LimitError, LIMITS } from "../../system/base/limits.ts";
import { withoutPassword } from "../../system/base/passwords.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { measure } from "../cache/measure.ts";
import type { Pin } from "../headers/find_pin.ts";
import { describeFault, judgeRoot, type Rejection } from "./faults.ts";
import { type Edge, type Graph, type Node, reach, reachInCache } from "./graph.ts";
import { requestedBy } from "./rounds.ts";
import type { Rules } from "./verdict.ts";

/** A Roc file, and all that it depends on. */
export interface DependencyTree {
  file: string;
  /** The project's pin, as written. */
  roc: string | null;
  dependencies: TreeNode[];
  /** Why the compiler will reject the file, if it will. */
  rejections?: Rejection[];
}

/** An entry of a header, and the entries of the header that it leads to. */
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
  /** The kind of a rejection that this entry has a part in. */
  rejected?: Rejection["kind"];
}

/** Far beyond any real project, and well within the stack. */
const DEEPEST = 500;

export interface TreeRoot {
  graph: Graph;
  file: string;
  pin: Pin | undefined;
  rules: Rules | undefined;
}

/** What a file depends on, as far as the disk can tell. It never downloads. */
export function describeTree(context: Context, { graph, file, pin, rules }: TreeRoot): DependencyTree {
  const root = graph.file(file);
  if (root.problem) throw root.problem;
  reachInCache(context, graph, [root]);
  if (graph.isTooLarge()) throw new LimitError("the dependency graph", LIMITS.packages);
  const marks = new Map<Edge | undefined, Rejection["kind"]>();
  const rejections = judgeRoot(root, rules).faults.map((fault) => {
    const rejection = describeFault(context, file, fault);
    for (const step of [fault.step, fault.rival]) marks.set(step?.edge, rejection.kind);
    return rejection;
  });
  return {
    file,
    roc: pin ? withoutPassword(pin.text) : null,
    dependencies: unfold(root, marks),
    ...rejections.length > 0 && { rejections },
  };
}

/** Lists a graph as a tree, in which a shared package stands under each of its users. */
function unfold(root: Node, marks: Map<Edge | undefined, Rejection["kind"]>): TreeNode[] {
  const requested = new Set(reach([root]).some(({ source }) => !source) ? requestedBy(root) : []);
  const sizes = new Map<Node, number | undefined>();
  const ancestors = new Set<Node>();
  let listed = 0;

  function describe(edge: Edge): TreeNode {
    const { name, source, to, problem } = edge;
    const rejected = to && marks.get(edge);
    const missing: TreeNode = { name, source, cached: false, dependencies: [], ...rejected && { rejected } };
    listed++;
    if (!to) return { ...missing, problem: problem?.message };
    if (!to.source) return requested.has(to) ? missing : { ...missing, superseded: true };

    const repeated = sizes.has(to);
    const folder = to.url && to.source.within?.folder;
    if (!repeated) sizes.set(to, folder ? measure([{ path: folder, isFolder: true }]).bytes : undefined);
    const found = { ...missing, cached: true, bytes: sizes.get(to), ...repeated && { repeated } };
    // Listing a shared package under each of its users can grow without bound.
    if (ancestors.has(to) || (repeated && listed > LIMITS.packages.max)) return found;
    if (ancestors.size >= DEEPEST) return { ...found, problem: `nested more than ${DEEPEST} deep` };
    const why = to.problem?.message ?? (to.kind ? undefined : `it has no ${path.basename(to.source.file)}`);
    return { ...found, dependencies: expand(to), ...why && { problem: why } };
  }

  function expand(node: Node): TreeNode[] {
    ancestors.add(node);
    const dependencies = node.edges.map(describe);
    ancestors.delete(node);
    return dependencies;
  }
  return expand(root);
}
