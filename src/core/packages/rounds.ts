/**
 * The compiler's choice among versions, made in its own rounds: follow the versions chosen so far, download what that
 * reaches, choose the highest that is named in each group, and repeat. All pure.
 */
import type { Edge, Node } from "./graph.ts";
import { compareVersions } from "./versions.ts";

/** An entry that the compiler has come to, and the way there. */
export interface Step {
  from: Node;
  edge: Edge;
  /** The step that led to `from`; none for an entry of the root. */
  before?: Step;
}

export interface Round {
  /** Every entry of every header that was followed, nearest first. */
  steps: Step[];
  /** The step that first led to each file and package that was followed. */
  followed: Map<Node, Step>;
  /** The highest version that those entries name in each group. */
  highest: Map<string, Node>;
  /** The packages that no earlier round followed. The caller may open them before it asks for the next round. */
  fresh: Node[];
  /** Set on the last round. A graph is `unsettled` when its choices go round in a circle. */
  end?: "settled" | "unsettled";
}

export function* rounds(root: Node): Generator<Round> {
  const requested = new Set<Node>();
  const ids = new Map<Node, number>();
  const stateOf = (choices: Map<string, Node>): string =>
    [...choices.values()].map((node) => ids.get(node) ?? ids.set(node, ids.size).get(node)).sort().join();
  const states = new Set<string>();
  let chosen = new Map<string, Node>();
  while (true) {
    const round = followChoices(root, chosen);
    const fresh = [...round.followed.keys()].filter((node) => node.url && !requested.has(node));
    for (const node of fresh) requested.add(node);
    if (fresh.length > 0) {
      yield { ...round, fresh };
      continue;
    }
    const state = stateOf(round.highest);
    const end = state === stateOf(chosen) ? "settled" : states.has(state) ? "unsettled" : undefined;
    yield { ...round, fresh, end };
    if (end) return;
    states.add(state);
    chosen = round.highest;
  }
}

/** The packages that the compiler downloads for a root. It never requests a superseded version that it does not need. */
export function requestedBy(root: Node): Node[] {
  const requested: Node[] = [];
  for (const { fresh } of rounds(root)) for (const node of fresh) requested.push(node);
  return requested;
}

/** The steps from the root to this one. */
export function chainTo(step: Step): Step[] {
  const chain = [];
  for (let each: Step | undefined = step; each; each = each.before) chain.push(each);
  return chain.reverse();
}

function followChoices(root: Node, chosen: Map<string, Node>): Omit<Round, "fresh"> {
  const steps: Step[] = [];
  const highest = new Map<string, Node>();
  const followed = new Map<Node, Step>();
  const waiting = [root];
  for (const from of waiting) {
    for (const edge of from.edges) {
      const step = { from, edge, before: followed.get(from) };
      steps.push(step);
      const { to } = edge;
      const version = to?.version;
      const rival = version && highest.get(version.group)?.version;
      if (version && (!rival || compareVersions(version.numbers, rival.numbers) > 0)) highest.set(version.group, to);
      const next = version ? chosen.get(version.group) : to;
      if (!next || next === root || followed.has(next)) continue;
      followed.set(next, step);
      waiting.push(next);
    }
  }
  return { steps, followed, highest };
}
