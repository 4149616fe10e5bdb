/** Whether the current compiler accepts a root's graph, by the rules of its own resolver. All pure. */
import { LimitError, LIMITS } from "../../system/base/limits.ts";
import { sum } from "../../system/base/units.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import { MAX_PACKAGE_BYTES, MAX_PLATFORM_TREE_BYTES, MAX_TREE_BYTES } from "../releases/roc_history.ts";
import type { Edge, Node } from "./graph.ts";
import { chainTo, type Round, rounds, type Step } from "./rounds.ts";
import { compareVersions, whyCompilerRefuses } from "./versions.ts";

/** What differs between the compilers that resolve versions. */
export interface Rules {
  /** A package may name a platform. */
  platformsInPackages: boolean;
  /** The limit on the unpacked size of a platform together with all that it needs. */
  maxPlatformBytes: number;
}

export const NEWEST_RULES: Rules = { platformsInPackages: true, maxPlatformBytes: MAX_PLATFORM_TREE_BYTES };

export type FaultKind =
  /** Something names a higher version than the app does. */
  | "versions"
  | "platforms"
  /** One version of a package has two hashes. */
  | "contents"
  | "unsettled"
  | "cycle"
  | "package size"
  | "tree size"
  /** An entry leads to an app, or its `platform` keyword is wrong. */
  | "wrong kind"
  | "platform in package"
  | "folder"
  | "address"
  | "no main"
  /** An entry leads nowhere, or to a malformed header. */
  | "broken";

export interface Fault {
  kind: FaultKind;
  /** The entry at fault. */
  step: Step;
  /** For a conflict: the entry that it clashes with, which names the lower version if either does. */
  rival?: Step;
  /** The file or package that is used for `step`, where the fault lies in that. */
  target?: Node;
  /** Set when the problem is a size over its limit. */
  bytes?: number;
  maxBytes?: number;
}

/** A clash of versions or platforms. */
export function isConflict({ kind }: Fault): boolean {
  return ["versions", "platforms", "contents", "unsettled"].includes(kind);
}

export interface Verdict {
  faults: Fault[];
  /** The packages that the compiler would request and that have not been read. Other faults may hide behind them. */
  unread: Node[];
}

/** Each level of packages takes two rounds, and each round walks the whole graph. No real graph is nearly this deep. */
const MAX_ROUNDS = 2 * (LIMITS.graphDepth.max + 1);

/**
 * `sizeOf` gives the bytes in an opened package's files. A graph for the old compiler has no faults by these rules.
 *
 * @throws {LimitError} If the graph is too deep to validate.
 */
export function judgeGraph(root: Node, rules: Rules, sizeOf: (node: Node) => number): Verdict {
  const history = createHistory();
  let played = 0;
  for (const round of rounds(root)) {
    played++;
    if (root.oldForm || round.fresh.some(({ url }) => url?.alphaPath)) break;
    if (played > MAX_ROUNDS) throw new LimitError(`the dependency graph of ${root.source?.file}`, LIMITS.graphDepth);
    history.add(round);
    if (!round.end) continue;
    const unread = [...history.followed.keys()].filter(({ url, source }) => url && !source);
    const final = round.end === "settled" ? faultsInFinalGraph(root, round, rules) : [unsettled(round, history)];
    const faults = [
      ...history.clashes,
      ...faultsInDownloads(history, rules, sizeOf),
      ...faultsInTreeSizes(root, history, { rules, sizeOf }),
      ...final.filter((fault) => unread.length === 0 || isCertain(root, fault)),
    ];
    return { faults, unread };
  }
  return { faults: [], unread: [] };
}

/** What all the rounds together came to. The compiler stops at a bad download even if a later round would drop it. */
interface History {
  followed: Map<Node, Step>;
  /** The packages that were ever named in each group. */
  named: Map<string, Set<Node>>;
  clashes: Fault[];
  add(round: Round): void;
}

function createHistory(): History {
  const byVersion = new Map<string, Step>();
  const history: History = { followed: new Map(), named: new Map(), clashes: [], add };
  function add({ followed, steps }: Round): void {
    for (const [node, step] of followed) if (!history.followed.has(node)) history.followed.set(node, step);
    for (const step of steps) {
      const { to } = step.edge;
      if (!to?.version || history.named.get(to.version.group)?.has(to)) continue;
      const { group, numbers } = to.version;
      history.named.set(group, (history.named.get(group) ?? new Set()).add(to));
      const rival = byVersion.get(`${numbers} ${group}`);
      if (!rival) byVersion.set(`${numbers} ${group}`, step);
      else if (rival.edge.to?.url?.hash !== to.url?.hash) history.clashes.push({ kind: "contents", step, rival });
    }
  }
  return history;
}

function faultsInDownloads({ followed }: History, rules: Rules, sizeOf: (node: Node) => number): Fault[] {
  return [...followed].flatMap(([target, step]): Fault[] => {
    if (!target.source) return [];
    if (target.problem) return [{ kind: "broken", step, target }];
    if (!target.kind) return [{ kind: "no main", step, target }];
    const bytes = target.url && !step.edge.isPlatform ? sizeOf(target) : 0;
    if (bytes > MAX_PACKAGE_BYTES) return [{ kind: "package size", step, target, bytes, maxBytes: MAX_PACKAGE_BYTES }];
    return misplacedPlatforms(target, rules, step);
  });
}

/** To a compiler from before packages could name a platform, such a header is malformed. */
function misplacedPlatforms(from: Node, rules: Rules, before?: Step): Fault[] {
  const edges = from.kind === "package" && !rules.platformsInPackages ? from.edges : [];
  return edges.filter(({ isPlatform }) => isPlatform)
    .map((edge) => ({ kind: "platform in package", step: { from, edge, before } }));
}

/** Every version that was downloaded for an entry counts, even one that lost. */
function faultsInTreeSizes(
  root: Node,
  { followed, named }: History,
  { rules, sizeOf }: { rules: Rules; sizeOf(node: Node): number },
): Fault[] {
  const total = (nodes: Node[]): number =>
    sum(
      [...new Map(nodes.filter(({ url, source }) => url && source).map((node) => [node.url?.hash, node])).values()].map(
        sizeOf,
      ),
    );
  if (total([...followed.keys()]) <= MAX_TREE_BYTES) return [];
  const versionsOf = ({ to }: Edge): Node[] =>
    [...to?.version ? named.get(to.version.group) ?? [] : to ? [to] : []].filter((node) => followed.has(node));
  return root.edges.flatMap((edge): Fault[] => {
    const brought = new Set(versionsOf(edge));
    for (const { edges } of brought) for (const node of edges.flatMap(versionsOf)) brought.add(node);
    const bytes = total([...brought]);
    const maxBytes = edge.isPlatform ? rules.maxPlatformBytes : MAX_TREE_BYTES;
    return bytes > maxBytes ? [{ kind: "tree size", step: { from: root, edge }, bytes, maxBytes }] : [];
  });
}

function unsettled({ followed, highest }: Round, history: History): Fault {
  const losing = [...followed].find(([node]) => node.version && highest.get(node.version.group) !== node);
  const [target, step] = losing ?? [...history.followed].findLast(([node]) => node.version) as [Node, Step];
  return { kind: "unsettled", step, target };
}

function faultsInFinalGraph(root: Node, { steps, highest }: Round, rules: Rules): Fault[] {
  const used = ({ to }: Edge): Node | undefined => to?.version ? highest.get(to.version.group) : to;
  const platforms = platformConflicts(steps);
  const versions = root.kind === "app" ? versionConflicts(steps) : [];
  return [
    ...misplacedPlatforms(root, rules),
    ...steps.flatMap((step) => faultInEntry(step, used(step.edge)) ?? []),
    ...platforms,
    ...versions.filter(({ step }) => !step.edge.isPlatform || platforms.length === 0),
    ...findCycle(root, used),
  ];
}

function faultInEntry(step: Step, target: Node | undefined): Fault | undefined {
  const { to, source, isPlatform } = step.edge;
  if (!to || !target) return { kind: "broken", step };
  if (to.url && whyCompilerRefuses(to.url)) return { kind: "address", step };
  if (!to.url && to.source?.file.endsWith(MAIN_FILE) && !source.endsWith(".roc")) return { kind: "folder", step };
  const isWrongKind = target.kind === "app" || (target.kind === "platform") !== (isPlatform === true);
  return target.kind && isWrongKind ? { kind: "wrong kind", step, target } : undefined;
}

/** An app's versions are exact. Each of its entries conflicts with the highest above it that anything names. */
function versionConflicts(steps: Step[]): Fault[] {
  const top = new Map<string, Step>();
  for (const step of steps) {
    const group = step.edge.to?.version?.group;
    const known = top.get(group ?? "");
    if (group !== undefined && (!known || isHigher(step, known))) top.set(group, step);
  }
  return steps.filter(({ before }) => !before).flatMap((rival): Fault[] => {
    const step = top.get(rival.edge.to?.version?.group ?? "");
    return step && isHigher(step, rival) ? [{ kind: "versions", step, rival }] : [];
  });
}

/**
 * Every platform has to be the very same release or file. Each entry is held against the highest of the first's kind.
 */
function platformConflicts(steps: Step[]): Fault[] {
  const platforms = steps.filter(({ edge }) => edge.isPlatform && edge.to);
  const step = platforms.reduce((top: Step | undefined, each) => !top || isHigher(each, top) ? each : top, undefined);
  const identity = ({ edge: { to } }: Step): unknown =>
    to?.url ? `${to.version?.group} ${to.version?.numbers} ${to.url.hash}` : to;
  return platforms.flatMap((rival): Fault[] =>
    step && identity(rival) !== identity(step) ? [{ kind: "platforms", step, rival }] : []
  );
}

/** Whether one entry names a higher version than another, and one that is compatible with it. */
export function isHigher({ edge: { to: a } }: Step, { edge: { to: b } }: Step): boolean {
  if (!a?.version || a.version.group !== b?.version?.group) return false;
  return compareVersions(a.version.numbers, b.version.numbers) > 0;
}

/** A depth-first search with a stack of its own, since a long chain would overflow the real one. */
function findCycle(root: Node, used: (edge: Edge) => Node | undefined): Fault[] {
  const state = new Map<Node, "open" | "done">([[root, "open"]]);
  const stack: { from: Node; next: number; before?: Step }[] = [{ from: root, next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const { from, before } = top;
    const edge = from.edges[top.next];
    top.next++;
    const target = edge && used(edge);
    if (!edge) {
      state.set(from, "done");
      stack.pop();
    } else if (target && state.get(target) === "open") {
      return [{ kind: "cycle", step: { from, edge, before }, target }];
    } else if (target && !state.has(target)) {
      state.set(target, "open");
      stack.push({ from: target, next: 0, before: { from, edge, before } });
    }
  }
  return [];
}

/**
 * Whether a fault stands whatever the unread packages hold. One of those could name a higher version of a package on
 * the way to the fault, and so take the fault away; but not of one that an app names itself.
 */
function isCertain(root: Node, { kind, step, rival }: Fault): boolean {
  const isFixed = ({ edge, before }: Step): boolean =>
    !edge.to?.version?.numbers.length || (!before && root.kind === "app");
  return kind !== "unsettled" && kind !== "cycle" &&
    [step, rival].every((each) => !each?.before || chainTo(each.before).every(isFixed));
}
