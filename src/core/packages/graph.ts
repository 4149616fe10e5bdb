/**
 * Which packages a root reaches. A command has one graph, which its workspace holds.
 * A file is read as soon as something names it. A package is read only when a caller has it on the disk.
 */
import { explain, RocupError } from "../../system/base/errors.ts";
import { isUnreadable, isUnusable, unless } from "../../system/base/expected_errors.ts";
import { LIMITS } from "../../system/base/limits.ts";
import { withoutPassword } from "../../system/base/passwords.ts";
import { stat } from "../../system/host/files/read.ts";
import { isInside, path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import type { Dependency, Header } from "../headers/header.ts";
import { MAIN_FILE, malformedHeader, readHeader } from "../headers/read_header.ts";
import { missingPathHint } from "./missing_path.ts";
import { findCached } from "./places.ts";
import { isUrl, type PackageUrl, parsePackageUrl } from "./url.ts";
import { type AddressVersion, addressVersion } from "./versions.ts";

/** A `.roc` file whose header is to be read. */
export interface Source {
  file: string;
  /** Set inside a downloaded package, whose paths may not lead out of it. */
  within?: { folder: string; url: PackageUrl };
}

/** A package, or a file that is named by its path. */
export interface Node {
  /** Set for a package. */
  url?: PackageUrl;
  version?: AddressVersion;
  /** The header's file. A package has none until it has been opened. */
  source?: Source;
  /** Undefined if there is no such file, or it has not been read. */
  kind?: Header["kind"];
  /** The header is of a form that only the old compiler reads. */
  oldForm?: boolean;
  edges: Edge[];
  /** Why the header cannot be read to its end. `edges` has what came before the mistake. */
  problem?: RocupError;
}

/** An entry of a header. It has `to` if it leads somewhere, and otherwise `problem`. */
export interface Edge extends Dependency {
  to?: Node;
  problem?: RocupError;
  /** The entry has the `platform` keyword. */
  isPlatform?: boolean;
  /** What the header has, if `source` is the path of a local file that replaces it. */
  replaces?: string;
}

/** An entry, and the header that it is in. */
export interface HeaderEntry extends Dependency, Pick<Edge, "isPlatform">, Pick<Node, "oldForm"> {
  file: string;
}

export interface Graph {
  /** The node of a file, with all that it reaches by path. */
  file(file: string): Node;
  package(url: PackageUrl): Node;
  /** Reads a package's header from the folder that holds it, unless it has been read. */
  open(node: Node, folder: string): void;
  /** Whether it has grown past the limit on packages. Nothing more is read then. */
  isTooLarge(): boolean;
}

/** The path may be right, and lead to another checkout that this machine lacks. */
export class MissingPathError extends RocupError {}

const PATH_HINT = "a dependency is a URL, or a path from the folder of the file that names it";

/** How a graph reads the files that are not in a package. */
export interface LocalFiles {
  headerOf(file: string): Header | undefined;
  realPathOf(file: string): string;
  /**
   * The local file that takes the place of an entry's package, if there is one. It is asked for packages' entries too.
   */
  replacementFor?(entry: HeaderEntry): string | undefined;
}

export function createGraph(localFiles: LocalFiles): Graph {
  const nodes = new Map<string, Node>();
  const counted = new Set<string>();
  const unread: [node: Node, source: Source][] = [];
  const isTooLarge = (): boolean => counted.size > LIMITS.packages.max;

  function packageNode(url: PackageUrl): Node {
    const node = nodes.get(url.text) ?? { url, version: addressVersion(url), edges: [] };
    nodes.set(url.text, node);
    counted.add(url.hash);
    return node;
  }

  function fileNode(source: Source, { isRoot = false } = {}): Node {
    const { file, within } = source;
    if (within && file === path.join(within.folder, within.url.entry)) return packageNode(within.url);
    const id = within ? within.url.hash + file.slice(within.folder.length) : localFileId(localFiles, file);
    const known = nodes.get(id);
    if (known) return known;
    const node: Node = { source, edges: [] };
    nodes.set(id, node);
    if (!isRoot) counted.add(id);
    unread.push([node, source]);
    return node;
  }

  function follow(from: Source, dependency: Dependency): Edge {
    const { source } = dependency;
    try {
      const to = isUrl(source)
        ? nodes.get(source) ?? packageNode(parsePackageUrl(source))
        : fileNode(localSource(from, source));
      return { ...dependency, to };
    } catch (error) {
      if (!(error instanceof RocupError) && !isUnreadable(error)) throw error;
      return { ...dependency, source: withoutPassword(source), problem: explain(error) };
    }
  }

  function read(node: Node, source: Source): void {
    try {
      const header = source.within ? readHeader(source.file, { isCached: true }) : localFiles.headerOf(source.file);
      const platforms = header?.record?.fields.filter(({ isPlatform }) => isPlatform).map(({ name }) => name.text);
      node.kind = header?.kind;
      node.oldForm = header?.oldForm;
      node.edges = (header?.dependencies ?? []).map((entry) => {
        const isPlatform = platforms?.includes(entry.name);
        const file = localFiles.replacementFor?.({ ...entry, isPlatform, file: source.file, oldForm: node.oldForm });
        if (file === undefined) return { ...follow(source, entry), isPlatform };
        return { ...entry, isPlatform, source: file, replaces: entry.source, to: fileNode({ file }) };
      });
      node.problem = header?.mistake && malformedHeader(describeSource(source), header.mistake);
    } catch (error) {
      if (!isUnusable(error)) throw error;
      node.problem = explain(error);
    }
  }

  /** The list grows while it is read. Recursion would overflow the stack on a long chain of paths. */
  function readQueued(): void {
    for (const waiting of unread) if (!isTooLarge()) read(...waiting);
    unread.length = 0;
  }

  return {
    file(file) {
      const node = fileNode({ file }, { isRoot: true });
      readQueued();
      return node;
    },
    package: packageNode,
    open(node, folder) {
      if (!node.url || node.source) return;
      node.source = { file: path.join(folder, node.url.entry), within: { folder, url: node.url } };
      unread.push([node, node.source]);
      readQueued();
    },
    isTooLarge,
  };
}

/**
 * A file is identified by its real path. But the compiler resolves a header's paths from the name by which it reached
 * the file. So a file that is reached through a symlink gets a node of its own if its paths then lead elsewhere.
 */
function localFileId({ headerOf, realPathOf }: LocalFiles, file: string): string {
  const real = realPathOf(file);
  if (real === file) return real;
  const paths = (unless(isUnusable, () => headerOf(file))?.dependencies ?? []).map(({ source }) => source)
    .filter((source) => !isUrl(source) && !source.includes("\0"));
  const targetsFrom = (name: string): string =>
    paths.map((each) => realPathOf(path.resolve(path.dirname(name), each))).join("\0");
  return targetsFrom(file) === targetsFrom(real) ? real : `${real}\0${targetsFrom(file)}`;
}

/** The roots and all that they reach, nearest first. `visit` may open a package before its edges are followed. */
export function reach(roots: Node[], visit?: (node: Node) => void): Node[] {
  const reached = new Set(roots);
  for (const node of reached) {
    visit?.(node);
    for (const { to } of node.edges) if (to) reached.add(to);
  }
  return [...reached];
}

/** As `reach`, going on through every package that the cache holds. */
export function reachInCache(context: Context, graph: Graph, roots: Node[]): Node[] {
  return reach(roots, (node) => {
    const folder = node.url && !node.source ? findCached(context, node.url) : undefined;
    if (folder !== undefined) graph.open(node, folder);
  });
}

export function hashesOf(nodes: Node[]): string[] {
  return [...new Set(nodes.flatMap(({ url }) => url?.hash ?? []))];
}

/** A file inside a package goes by the package's URL, which is what its user knows. */
export function describeSource({ file, within }: Source): string {
  return within ? `${within.url.address}#${file.slice(within.folder.length + 1)}` : file;
}

function localSource({ file, within }: Source, written: string): Source {
  if (written === "" || written.includes("\0")) throw badPath(`\`${written}\` is neither a URL nor a path`);
  const named = path.resolve(path.dirname(file), written);
  if (within && !isInside(named, within.folder) && named !== within.folder) {
    throw badPath(`the path \`${written}\` leads out of its package`);
  }
  const target = [named, path.join(named, MAIN_FILE)].find((each) => stat(each)?.isFile());
  if (target) return { file: target, within };
  const hint = missingPathHint(written, { file, isDownloaded: within !== undefined });
  throw new MissingPathError(`there is no file \`${withoutPassword(written)}\``, { hints: [hint] });
}

function badPath(message: string): RocupError {
  return new RocupError(message, { hints: [PATH_HINT] });
}
