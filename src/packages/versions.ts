/** The version in a package's address, and the compiler's choice among versions. All pure. */
import type { PackageUrl } from "./url.ts";

export interface AddressVersion {
  /** Versions are compatible, and only the highest is used, among addresses of one group. */
  group: string;
  numbers: number[];
}

const VERSION = /(?<![\d.])\d+\.\d+\.\d+(?![\d.])/g;

function beforeHash({ address, hash }: PackageUrl): string {
  return address.slice(address.indexOf("://") + 3, address.lastIndexOf(hash));
}

/** Why today's compiler will not take an address that can be downloaded. */
export function whyCompilerRefuses(url: PackageUrl): string | undefined {
  const versions = url.alphaPath ? [] : beforeHash(url).match(VERSION) ?? [];
  if (versions.length > 1) return "it holds two versions";
  return /^[0.]+$/.test(versions[0] ?? "") ? "0.0.0 is not a version" : undefined;
}

/** The part of a version that compatible ones share: the major number, or `0.MINOR`. */
export function compatibilityLine([major, minor]: number[]): string {
  return major === 0 ? `0.${minor}` : String(major);
}

export function compareVersions(a: number[], b: number[]): number {
  return a.reduce((order, number, at) => order || number - (b[at] ?? 0), 0);
}

/** An address with no version, and any of the alphas', is in a group of its own. */
export function addressVersion(url: PackageUrl): AddressVersion {
  const [version, second] = url.alphaPath ? [] : beforeHash(url).match(VERSION) ?? [];
  if (version === undefined || second !== undefined) return { group: url.text, numbers: [] };
  const numbers = version.split(".").map(Number);
  return {
    group: `${compatibilityLine(numbers)} ${beforeHash(url).replace(VERSION, "").replace(/\/+$/, "")}`,
    numbers,
  };
}

/** A file or a package, and what its header names, as far as that is known yet. */
export interface GraphNode<Node> {
  version?: AddressVersion;
  edges: { to?: Node }[];
}

/**
 * Yields the packages that the compiler would request, in its own rounds: follow the versions chosen so far, download
 * what that reaches, choose the highest in each group, and repeat. The caller may open packages between rounds.
 */
export function* requestRounds<Node extends GraphNode<Node>>(root: Node): Generator<Node[]> {
  const requested = new Set<Node>();
  const states = new Set<string>();
  const ids = new Map<Node, number>();
  let chosen = new Map<string, Node>();
  while (true) {
    const { followed, highest } = followChoices(root, chosen);
    const fresh = followed.filter((node) => !requested.has(node));
    for (const node of fresh) requested.add(node);
    if (fresh.length > 0) {
      yield fresh;
      continue;
    }
    for (const node of highest.values()) ids.set(node, ids.get(node) ?? ids.size);
    // A state that comes round again is either the answer, or a graph that the compiler gives up on.
    const state = [...highest.values()].map((node) => ids.get(node)).join();
    if (states.has(state)) return;
    states.add(state);
    chosen = highest;
  }
}

function followChoices<Node extends GraphNode<Node>>(
  root: Node,
  chosen: Map<string, Node>,
): { followed: Node[]; highest: Map<string, Node> } {
  const highest = new Map<string, Node>();
  const reached = new Set([root]);
  for (const { edges } of reached) {
    for (const child of edges.flatMap(({ to }) => to ? [to] : [])) {
      const { version } = child;
      const rival = version && highest.get(version.group)?.version;
      if (version && (!rival || compareVersions(version.numbers, rival.numbers) > 0)) highest.set(version.group, child);
      const next = version ? chosen.get(version.group) : child;
      if (next) reached.add(next);
    }
  }
  return { followed: [...reached].filter(({ version }) => version), highest };
}
