/** Follows a dependency graph in parallel. A failure ends its own branch and no other. */
import { explain, failedTo, RocupError } from "../base/errors.ts";
import { LimitError, LIMITS } from "../base/limits.ts";
import { errorAt } from "../base/text.ts";
import { rocFilesIn } from "../headers/roc_files.ts";
import { stat } from "../host/files/read.ts";
import type { Host } from "../host/host.ts";
import { path } from "../host/paths.ts";
import { describeSource, entrySource, readEdges, type Source, sourceId } from "./dependencies.ts";
import { isUrl, type PackageUrl, parsePackageUrl } from "./url.ts";

export interface Walk {
  /** Files, folders and URLs. */
  inputs: string[];
  recursive?: boolean;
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

interface Node {
  hash?: string;
  children: Node[];
}

export async function walkGraph(host: Host, { inputs, recursive = false, obtain }: Walk): Promise<Graph> {
  const nodes = new Map<string, Node>();
  const roots = new Map<string, Node>();
  const failures: RocupError[] = [];
  const counted = new Set<string>();
  const lastForHash = new Map<string, Promise<unknown>>();
  const pending: Promise<unknown>[] = [];
  const inTurn = createLimiter(PARALLEL_DOWNLOADS);
  let pastLimit = false;

  /** `expand` starts on a later turn of the event loop, so a long chain does not deepen the stack. */
  function visit(id: string, hash: string | undefined, expand: (node: Node) => unknown): Node {
    const known = nodes.get(id);
    if (known) return known;
    const node: Node = { hash, children: [] };
    nodes.set(id, node);
    pending.push(
      Promise.resolve().then(() => pastLimit || expand(node)).catch((error) => failures.push(explain(error))),
    );
    return node;
  }

  function count(id: string): void {
    counted.add(id);
    if (pastLimit || counted.size <= LIMITS.packages.max) return;
    pastLimit = true;
    failures.push(new LimitError("the dependency graph", LIMITS.packages));
  }

  function visitUrl(url: PackageUrl, askedBy?: string): Node {
    count(url.hash);
    return visit(url.text, url.hash, async (node) => {
      const folder = Promise.resolve(lastForHash.get(url.hash))
        .then(() => inTurn(() => pastLimit ? Promise.resolve(undefined) : obtain(url)));
      lastForHash.set(url.hash, folder.catch(() => {}));
      try {
        const obtained = await folder;
        if (obtained !== undefined) node.children.push(visitSource(entrySource(url, obtained)));
      } catch (error) {
        // A package's address is long, so it is said once.
        const cause = explain(error);
        cause.message = cause.message.replace(`${url.address}: `, "").replace(`${url.address} `, "it ");
        const failure = failedTo(`fetch ${url.text}`, cause);
        if (askedBy) failure.details.push(`asked for by ${askedBy}`);
        throw failure;
      }
    });
  }

  function visitSource(source: Source, root = false): Node {
    return visit(sourceId(source), undefined, (node) => {
      const file = describeSource(source);
      const read = readEdges(source);
      if (!read) return host.log.warn(`there is no ${file}, so the compiler cannot use that package`);
      if (root && read.header.kind !== "none") roots.set(source.file, node);
      if (read.problem) failures.push(read.problem);
      for (const edge of read.edges) {
        if ("url" in edge) node.children.push(visitUrl(edge.url, `${file}:${edge.line}`));
        else if ("problem" in edge) {
          failures.push(errorAt({ file, line: edge.line }, edge.problem.message, edge.problem.hints));
        } else {
          count(sourceId(edge.local));
          node.children.push(visitSource(edge.local));
        }
      }
    });
  }

  for (const input of inputs) {
    try {
      if (isUrl(input)) visitUrl(parsePackageUrl(input));
      else for (const file of inputFiles(path.resolve(host.cwd, input), recursive)) visitSource({ file }, true);
    } catch (error) {
      failures.push(explain(error));
    }
  }
  // The list grows while it is walked.
  for (const work of pending) await work;
  return { projects: new Map([...roots].map(([file, node]) => [file, reachableHashes(node)])), failures };
}

function inputFiles(input: string, recursive: boolean): string[] {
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
  return [...new Set([...reached].flatMap(({ hash }) => hash ?? []))];
}

function createLimiter(most: number): <T>(work: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let free = most;
  return async (work) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free++;
    }
  };
}
