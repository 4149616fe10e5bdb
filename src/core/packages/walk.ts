/**
 * Obtains the packages of a graph in parallel, as their headers come in. A failure ends its own branch and no other.
 */
import { explain, failedTo, type RocupError } from "../../system/base/errors.ts";
import { createLimiter } from "../../system/base/limiter.ts";
import { LimitError, LIMITS } from "../../system/base/limits.ts";
import { errorAt } from "../../system/base/text.ts";
import type { Host } from "../../system/host/host.ts";
import { describeSource, type Graph, MissingPathError, type Node, reach } from "./graph.ts";
import { requestedBy, rounds } from "./rounds.ts";
import { type PackageUrl, parsePackageUrl } from "./url.ts";
import { whyCompilerRefuses } from "./versions.ts";

/** The packages that are wanted: those that some files reach, and those at some URLs. */
export interface WalkTargets {
  graph: Graph;
  files: string[];
  urls?: string[];
  /** A path dependency that is missing is only a warning, since a clone may lack a sibling checkout. */
  allowsMissingPaths?: boolean;
  /** Leave out the versions that the compiler would never request. */
  skipSuperseded?: boolean;
}

export interface Walk extends WalkTargets {
  /** Returns a folder that holds the package. Called once for each URL, and never at once for one hash. */
  obtain(url: PackageUrl): Promise<string>;
}

export interface Walked {
  failures: RocupError[];
  /** The error for each package that could not be fetched. These are in `failures` too. */
  unavailable: Map<Node, RocupError>;
}

/** Enough to hide latency, and few enough to be polite to one host. */
const PARALLEL_DOWNLOADS = 16;

export async function walkGraph(host: Host, walk: Walk): Promise<Walked> {
  const { graph, files, urls = [], allowsMissingPaths = false } = walk;
  const starts = files.map(graph.file);
  const failures: RocupError[] = [];
  for (const source of urls) {
    try {
      starts.push({ edges: [{ name: "", source, line: 0, to: graph.package(parsePackageUrl(source)) }] });
    } catch (error) {
      failures.push(explain(error));
    }
  }
  const unobtained = await obtainAll(graph, starts, walk);
  if (graph.isTooLarge()) failures.push(new LimitError("the dependency graph", LIMITS.packages));
  const reported = report(host, { starts, unobtained, allowsMissingPaths, isCutShort: graph.isTooLarge() });
  return { ...reported, failures: [...failures, ...reported.failures] };
}

/** Opens every package that is wanted. Returns why each of the others could not be had. */
export async function obtainAll(
  graph: Graph,
  starts: Node[],
  walk: Pick<Walk, "obtain" | "skipSuperseded">,
): Promise<Map<Node, unknown>> {
  const unobtained = new Map<Node, unknown>();
  const loading = new Map<Node, Promise<void>>();
  const lastForHash = new Map<string, Promise<void>>();
  const inTurn = createLimiter(PARALLEL_DOWNLOADS);

  async function obtain(node: Node, url: PackageUrl, before: Promise<void> | undefined): Promise<void> {
    await before;
    try {
      await inTurn(async () => graph.isTooLarge() || graph.open(node, await walk.obtain(url)));
    } catch (error) {
      unobtained.set(node, error);
    }
    if (!walk.skipSuperseded) loadNamedBy([node]);
  }

  function load(node: Node): Promise<void> | undefined {
    if (node.url && !loading.has(node)) {
      const done = obtain(node, node.url, lastForHash.get(node.url.hash));
      loading.set(node, done);
      lastForHash.set(node.url.hash, done);
    }
    return loading.get(node);
  }

  const seen = new Set<Node>();
  function loadNamedBy(nodes: Node[]): void {
    for (const { edges } of nodes) {
      for (const { to } of edges) {
        if (!to || seen.has(to)) continue;
        seen.add(to);
        if (to.url) load(to);
        else nodes.push(to);
      }
    }
  }

  if (walk.skipSuperseded) {
    await Promise.all(starts.map(async (start) => {
      for (const { fresh } of rounds(start)) await Promise.all(fresh.map(load));
    }));
  } else loadNamedBy([...starts]);
  // The map grows while it is walked.
  for (const done of loading.values()) await done;
  return unobtained;
}

interface Outcome {
  starts: Node[];
  unobtained: Map<Node, unknown>;
  allowsMissingPaths: boolean;
  /** The graph grew too large, so some of its headers were never read. */
  isCutShort: boolean;
}

/**
 * Returns the failures, and warns of the rest. What fails in a version that the compiler never requests is a warning.
 */
function report(host: Host, { starts, unobtained, allowsMissingPaths, isCutShort }: Outcome): Walked {
  const unavailable = new Map<Node, RocupError>();
  const askedBy = new Map<Node, string>();
  const failed = new Map<Node, RocupError[]>();
  for (const node of reach(starts)) {
    const { url, source, kind, problem, edges } = node;
    const file = source ? describeSource(source) : "";
    const failures = problem ? [problem] : [];
    if (url && unobtained.has(node)) {
      const failure = cannotFetch(url, askedBy.get(node), unobtained.get(node));
      unavailable.set(node, failure);
      failures.push(failure);
    }
    const refusal = url && whyCompilerRefuses(url);
    if (refusal) host.log.warn(`the compiler will refuse ${url.text}: ${refusal}`);
    // Below a file, the verdict on its graph says this better.
    if (source && !kind && !problem && !isCutShort && (url?.alphaPath || starts.some((start) => !start.source))) {
      host.log.warn(`there is no ${file}, so the compiler cannot use that package`);
    }
    for (const edge of edges) {
      if (edge.to && file && !askedBy.has(edge.to)) askedBy.set(edge.to, `${file}:${edge.line}`);
      if (!edge.problem) continue;
      const failure = errorAt({ file, line: edge.line }, edge.problem.message, edge.problem.hints);
      const isSiblingCheckout = allowsMissingPaths && !source?.within && edge.problem instanceof MissingPathError;
      if (isSiblingCheckout) host.log.warn(failure.message, failure);
      else failures.push(failure);
    }
    if (failures.length > 0) failed.set(node, failures);
  }
  if (failed.size === 0) return { failures: [], unavailable };

  const needed = new Set(starts.flatMap((start) => [start, ...requestedBy(start)]));
  for (const { edges } of needed) for (const { to } of edges) if (to && !to.url) needed.add(to);
  for (const { message, details } of [...failed].flatMap(([node, failures]) => needed.has(node) ? [] : failures)) {
    host.log.warn(message, { details: [...details, "a newer version takes its place, so roc does not need it"] });
  }
  return { failures: [...failed].flatMap(([node, failures]) => needed.has(node) ? failures : []), unavailable };
}

export function cannotFetch(url: PackageUrl, askedBy: string | undefined, error: unknown): RocupError {
  // A package's address is long, so it is said once.
  const cause = explain(error);
  cause.message = cause.message.replace(`${url.address}: `, "").replace(`${url.address} `, "it ");
  const failure = failedTo(`fetch ${url.text}`, cause);
  if (askedBy) failure.details.push(`asked for by ${askedBy}`);
  return failure;
}
