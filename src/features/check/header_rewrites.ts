/**
 * Turns a graph with replaced entries into edits of headers, so that `--with` works with any compiler. All pure.
 *
 * A downloaded package cannot be edited in the cache. So if it leads to a replaced entry, at any depth, the scratch
 * copy gets that package too, and the entries that named its URL get its path. The compiler would have chosen the
 * highest compatible version for those entries, and so they get the path of that version. That choice depends on the
 * root.
 */
import type { ReplacedDependency } from "../../core/headers/edit_entries.ts";
import type { Edge, Node } from "../../core/packages/graph.ts";
import { type Round, rounds } from "../../core/packages/rounds.ts";
import { path } from "../../system/host/paths.ts";

/** Roots that can share one scratch copy, because they need the same edits of every header that they share. */
export interface RewriteGroup<T> {
  roots: T[];
  changes: ReplacedDependency[];
}

/** The edits of each header that a root reaches. A header that needs none has an empty list. */
type Rewrites = Map<string, ReplacedDependency[]>;

export function groupByRewrites<T>(roots: T[], nodeOf: (root: T) => Node): RewriteGroup<T>[] {
  const groups: { roots: T[]; rewrites: Rewrites }[] = [];
  for (const root of roots) {
    const own = [...rewritesFor(nodeOf(root))];
    const agrees = (rewrites: Rewrites): boolean =>
      own.every(([file, changes]) => JSON.stringify(rewrites.get(file) ?? changes) === JSON.stringify(changes));
    const group = groups.find(({ rewrites }) => agrees(rewrites)) ?? { roots: [] as T[], rewrites: new Map() };
    if (group.roots.length === 0) groups.push(group);
    group.roots.push(root);
    for (const [file, changes] of own) group.rewrites.set(file, changes);
  }
  return groups.map(({ roots, rewrites }) => ({ roots, changes: [...rewrites.values()].flat() }));
}

function rewritesFor(root: Node): Rewrites {
  const { steps, highest } = [...rounds(root)].at(-1) as Round;
  const chosen = ({ to }: Edge): Node | undefined => to?.version ? highest.get(to.version.group) : to;
  const stepsInto = Map.groupBy(steps, ({ edge }) => chosen(edge));
  const leadsToReplacement = new Set(steps.filter(({ edge }) => edge.replaces !== undefined).map(({ from }) => from));
  // The set grows while it is read.
  for (const node of leadsToReplacement) for (const { from } of stepsInto.get(node) ?? []) leadsToReplacement.add(from);

  const rewrites: Rewrites = new Map();
  for (const { from: { source: header }, edge } of steps) {
    if (!header) continue;
    const changes = rewrites.get(header.file) ?? [];
    rewrites.set(header.file, changes);
    const target = chosen(edge);
    const becomesPath = edge.replaces !== undefined || (target?.url && leadsToReplacement.has(target));
    if (!becomesPath || !target?.source) continue;
    const to = target.source.file.replaceAll(path.sep, "/");
    changes.push({ kind: "replace", file: header.file, name: edge.name, from: edge.replaces ?? edge.source, to });
  }
  return rewrites;
}
