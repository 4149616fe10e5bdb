/** Obtains the packages of a graph in parallel, as their headers come in. A failure ends its own branch and no other. */
import { explain, failedTo, RocupError } from "../../system/base/errors.ts";
import { createLimiter } from "../../system/base/limiter.ts";
import { LimitError, LIMITS } from "../../system/base/limits.ts";
import { errorAt } from "../../system/base/text.ts";
import { stat } from "../../system/host/files/read.ts";
import type { Host } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import type { Header } from "../headers/header.ts";
import { rocFilesIn } from "../headers/roc_files.ts";
import { createGraph, describeSource, type Graph, MissingPathError, type Node, reach } from "./graph.ts";
import { requestedBy, rounds } from "./rounds.ts";
import { isUrl, type PackageUrl, parsePackageUrl } from "./url.ts";
import { whyCompilerRefuses } from "./versions.ts";

export interface WalkOptions {
  recursive?: boolean;
  /** The inputs are a project's roots, whose headers have been read. A path that the clone lacks is then a warning. */
  roots?: Map<string, Header>;
  /** Leave out the versions that the compiler would never request. */
  skipSuperseded?: boolean;
}

export interface Walk extends WalkOptions {
  /** Files, folders and URLs. */
  inputs: string[];
  /** Returns a folder that holds the package. Called once for each URL, and never at once for one hash. */
  obtain(url: PackageUrl): Promise<string>;
}

export interface Walked {
  /** Each input file that has dependencies or could have. */
  projects: Map<string, Node>;
  failures: RocupError[];
}

/** Enough to hide latency, and few enough to be polite to one host. */
const PARALLEL_DOWNLOADS = 16;

export async function walkGraph(host: Host, walk: Walk): Promise<Walked> {
  const graph = createGraph(walk.roots);
  const starts: Node[] = [];
  const projects = new Map<string, Node>();
  const failures: RocupError[] = [];
  for (const input of walk.inputs) {
    try {
      if (isUrl(input)) {
        starts.push({ edges: [{ name: "", source: input, line: 0, to: graph.package(parsePackageUrl(input)) }] });
      }
      for (const file of isUrl(input) ? [] : walk.roots?.has(input) ? [input] : inputFiles(host, input, walk)) {
        const node = graph.file(file);
        starts.push(node);
        if ((node.kind ?? "none") !== "none") projects.set(file, node);
      }
    } catch (error) {
      failures.push(explain(error));
    }
  }
  const unobtained = await obtainAll(graph, starts, walk);
  if (graph.isTooLarge()) failures.push(new LimitError("the dependency graph", LIMITS.packages));
  return {
    projects,
    failures: [
      ...failures,
      ...report(host, { starts, unobtained, isProject: walk.roots !== undefined, isCutShort: graph.isTooLarge() }),
    ],
  };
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
  isProject: boolean;
  /** The graph grew too large, so some of its headers were never read. */
  isCutShort: boolean;
}

/** Returns the failures, and warns of the rest. What fails in a version that the compiler never requests is a warning. */
function report(host: Host, { starts, unobtained, isProject, isCutShort }: Outcome): RocupError[] {
  const askedBy = new Map<Node, string>();
  const failed = new Map<Node, RocupError[]>();
  for (const node of reach(starts)) {
    const { url, source, kind, problem, edges } = node;
    const file = source ? describeSource(source) : "";
    const failures = problem ? [problem] : [];
    if (url && unobtained.has(node)) failures.push(cannotFetch(url, askedBy.get(node), unobtained.get(node)));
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
      const isSiblingCheckout = isProject && !source?.within && edge.problem instanceof MissingPathError;
      if (isSiblingCheckout) host.log.warn(failure.message, failure);
      else failures.push(failure);
    }
    if (failures.length > 0) failed.set(node, failures);
  }
  if (failed.size === 0) return [];

  const needed = new Set(starts.flatMap((start) => [start, ...requestedBy(start)]));
  for (const { edges } of needed) for (const { to } of edges) if (to && !to.url) needed.add(to);
  for (const { message, details } of [...failed].flatMap(([node, failures]) => needed.has(node) ? [] : failures)) {
    host.log.warn(message, { details: [...details, "a newer version takes its place, so roc does not need it"] });
  }
  return [...failed].flatMap(([node, failures]) => needed.has(node) ? failures : []);
}

export function cannotFetch(url: PackageUrl, askedBy: string | undefined, error: unknown): RocupError {
  // A package's address is long, so it is said once.
  const cause = explain(error);
  cause.message = cause.message.replace(`${url.address}: `, "").replace(`${url.address} `, "it ");
  const failure = failedTo(`fetch ${url.text}`, cause);
  if (askedBy) failure.details.push(`asked for by ${askedBy}`);
  return failure;
}

function inputFiles({ cwd }: Host, given: string, { recursive = false }: WalkOptions): string[] {
  const input = path.resolve(cwd, given);
  const stats = stat(input);
  if (stats?.isFile()) return [input];
  const files = stats?.isDirectory() ? rocFilesIn(input, recursive) : [];
  if (files.length > 0) return files;
  throw new RocupError(stats ? `there are no .roc files in ${input}` : `${input} does not exist`, {
    hints: [
      `name a .roc file, a folder of them, or a package's URL${
        stats && !recursive ? "; --recursive looks deeper" : ""
      }`,
    ],
  });
}
