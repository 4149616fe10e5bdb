/** Follows a dependency graph in parallel. A failure ends its own branch and no other. */
import { explain, failedTo, RocupError } from "../base/errors.ts";
import { createLimiter } from "../base/limiter.ts";
import { LimitError, LIMITS } from "../base/limits.ts";
import { errorAt } from "../base/text.ts";
import type { Header } from "../headers/header.ts";
import { rocFilesIn } from "../headers/roc_files.ts";
import { stat } from "../host/files/read.ts";
import type { Host } from "../host/host.ts";
import { path } from "../host/paths.ts";
import { describeSource, entrySource, MissingPathError, readEdges, type Source, sourceId } from "./dependencies.ts";
import { isUrl, type PackageUrl, parsePackageUrl } from "./url.ts";
import { addressVersion, type GraphNode, requestRounds, whyCompilerRefuses } from "./versions.ts";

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

export interface Graph {
  /** Each input file that has dependencies or could have, and the hashes that it reaches. */
  projects: Map<string, string[]>;
  failures: RocupError[];
}

/** Enough to hide latency, and few enough to be polite to one host. */
const PARALLEL_DOWNLOADS = 16;

interface Node extends GraphNode {
  url?: PackageUrl;
  askedBy?: string;
  /** A file with an `app`, `package` or `platform` header. */
  isRoot?: boolean;
  /** Ends when a package is here and its headers are read, or it has failed. */
  loading?: Promise<void>;
  failures: RocupError[];
}

export async function walkGraph(host: Host, walk: Walk): Promise<Graph> {
  const nodes = new Map<string, Node>();
  const starts: Node[] = [];
  const projects = new Map<string, Node>();
  const failures: RocupError[] = [];
  const counted = new Set<string>();
  const lastForHash = new Map<string, Promise<unknown>>();
  const inTurn = createLimiter(PARALLEL_DOWNLOADS);
  const isPastLimit = (): boolean => counted.size > LIMITS.packages.max;
  const parseOnce = (text: string): PackageUrl => nodes.get(text)?.url ?? parsePackageUrl(text);

  function packageNode(url: PackageUrl, askedBy?: string): Node {
    const known = nodes.get(url.text);
    if (known) return known;
    const node: Node = { url, version: addressVersion(url), askedBy, children: [], failures: [] };
    nodes.set(url.text, node);
    counted.add(url.hash);
    const refusal = whyCompilerRefuses(url);
    if (refusal) host.log.warn(`the compiler will refuse ${url.text}: ${refusal}`);
    if (!walk.skipSuperseded) load(node);
    return node;
  }

  function load(node: Node): Promise<void> | undefined {
    if (node.url) node.loading ??= loadPackage(node, node.url);
    return node.loading;
  }

  async function loadPackage(node: Node, url: PackageUrl): Promise<void> {
    const folder = Promise.resolve(lastForHash.get(url.hash))
      .then(() => inTurn(() => isPastLimit() ? Promise.resolve(undefined) : walk.obtain(url)));
    lastForHash.set(url.hash, folder.catch(() => {}));
    try {
      const obtained = await folder;
      if (obtained !== undefined) node.children.push(fileNode(entrySource(url, obtained)));
    } catch (error) {
      node.failures.push(cannotFetch(url, node.askedBy, error));
    }
  }

  /** Reads a file, and those that it names by path. A queue, since a long chain would overflow the stack. */
  function fileNode(first: Source): Node {
    const unread: [Node, Source][] = [];
    function nodeFor(source: Source): Node {
      // Finding each root's real path would double its cost. At worst one that is a link is read twice.
      const id = walk.roots?.has(source.file) ? source.file : sourceId(source);
      const known = nodes.get(id);
      if (known) return known;
      const node: Node = { children: [], failures: [] };
      nodes.set(id, node);
      if (source !== first) counted.add(id);
      unread.push([node, source]);
      return node;
    }
    const start = nodeFor(first);
    for (const [node, source] of unread) {
      try {
        if (!isPastLimit()) readInto(node, source, nodeFor);
      } catch (error) {
        node.failures.push(explain(error));
      }
    }
    return start;
  }

  function readInto(node: Node, source: Source, nodeFor: (source: Source) => Node): void {
    const file = describeSource(source);
    const read = readEdges(source, walk.roots?.get(source.file), parseOnce);
    if (!read) return host.log.warn(`there is no ${file}, so the compiler cannot use that package`);
    node.isRoot = read.header.kind !== "none";
    if (read.problem) node.failures.push(read.problem);
    for (const edge of read.edges) {
      if ("url" in edge) node.children.push(packageNode(edge.url, `${file}:${edge.line}`));
      else if ("local" in edge) node.children.push(nodeFor(edge.local));
      else {
        const problem = errorAt({ file, line: edge.line }, edge.problem.message, edge.problem.hints);
        if (walk.roots && !source.within && edge.problem instanceof MissingPathError) {
          host.log.warn(problem.message, problem);
        } else node.failures.push(problem);
      }
    }
  }

  for (const input of walk.inputs) {
    try {
      if (isUrl(input)) starts.push({ children: [packageNode(parsePackageUrl(input))], failures: [] });
      const files = isUrl(input) ? [] : walk.roots?.has(input) ? [input] : inputFiles(host, input, walk);
      for (const file of files) {
        const node = fileNode({ file });
        starts.push(node);
        if (node.isRoot) projects.set(file, node);
      }
    } catch (error) {
      failures.push(explain(error));
    }
  }
  if (walk.skipSuperseded) {
    await Promise.all(starts.map(async (start) => {
      for (const round of requestRounds(start)) await Promise.all(round.map(load));
    }));
  }
  // The map grows while it is walked.
  for (const { loading } of nodes.values()) if (loading) await loading;
  if (isPastLimit()) failures.push(new LimitError("the dependency graph", LIMITS.packages));
  return {
    projects: new Map([...projects].map(([file, node]) => [file, reachableHashes(node)])),
    failures: [...failures, ...failuresThatMatter(host, starts, [...nodes.values()])],
  };
}

/** What fails in a version that the compiler would never request is only a warning. */
function failuresThatMatter(host: Host, starts: Node[], nodes: Node[]): RocupError[] {
  const failed = nodes.filter(({ failures }) => failures.length > 0);
  if (failed.length === 0) return [];
  const needed = new Set(starts.flatMap((start) => [start, ...[...requestRounds(start)].flat()]));
  for (const { children } of needed) for (const child of children) if (!child.url) needed.add(child);
  for (const { message, details } of failed.filter((node) => !needed.has(node)).flatMap(({ failures }) => failures)) {
    host.log.warn(message, { details: [...details, "a newer version takes its place, so roc does not need it"] });
  }
  return failed.filter((node) => needed.has(node)).flatMap(({ failures }) => failures);
}

function cannotFetch(url: PackageUrl, askedBy: string | undefined, error: unknown): RocupError {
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

function reachableHashes(root: Node): string[] {
  const reached = new Set([root]);
  for (const node of reached) for (const child of node.children) reached.add(child);
  return [...new Set([...reached].flatMap(({ url }) => url?.hash ?? []))];
}
