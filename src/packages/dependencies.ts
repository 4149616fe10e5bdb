/** Where the entries of one header lead. `fetch`, `tree`, `mirror` and gc all follow them through here. */
import { explain, RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import type { Dependency, Header } from "../headers/header.ts";
import { MAIN_FILE, malformedHeader, readHeader } from "../headers/read_header.ts";
import { realPath, stat } from "../host/files/read.ts";
import { isInside, path } from "../host/paths.ts";
import { findCached } from "./places.ts";
import { isUrl, type PackageUrl, parsePackageUrl } from "./url.ts";

/** A `.roc` file whose header is to be read. */
export interface Source {
  file: string;
  /** Set inside a downloaded package, whose paths may not lead out of it. */
  within?: { folder: string; url: PackageUrl };
}

export type Edge = Dependency & ({ url: PackageUrl } | { local: Source } | { problem: RocupError });

/** The path may be right, and lead to another checkout that this machine lacks. */
export class MissingPathError extends RocupError {}

const PATH_HINT = "a dependency is a URL, or a path from the folder of the file that names it";

export function entrySource(url: PackageUrl, folder: string): Source {
  return { file: path.join(folder, url.entry), within: { folder, url } };
}

/** The file that an edge leads to, if it is on this disk. */
export function cachedSource(context: Context, edge: Edge): Source | undefined {
  if (!("url" in edge)) return "local" in edge ? edge.local : undefined;
  const folder = findCached(context, edge.url);
  return folder === undefined ? undefined : entrySource(edge.url, folder);
}

/** The same for every path to a file, so that cycles end. */
export function sourceId({ file, within }: Source): string {
  return within ? within.url.hash + file.slice(within.folder.length) : realPath(file) ?? file;
}

/** A file inside a package goes by the package's URL, which is what its user knows. */
export function describeSource({ file, within }: Source): string {
  return within ? `${within.url.address}#${file.slice(within.folder.length + 1)}` : file;
}

/** Reads a header; undefined if there is no such file. `problem` is a mistake in it, and `edges` what came before that. */
export function readEdges(
  source: Source,
  header: Header | undefined = readHeader(source.file, { isCached: source.within !== undefined }),
  parseUrl: (text: string) => PackageUrl = parsePackageUrl,
): { header: Header; edges: Edge[]; problem?: RocupError } | undefined {
  return header && {
    header,
    edges: header.dependencies.map((dependency) => follow(source, dependency, parseUrl)),
    problem: header.mistake && malformedHeader(describeSource(source), header.mistake),
  };
}

function follow({ file, within }: Source, dependency: Dependency, parseUrl: (text: string) => PackageUrl): Edge {
  const { source } = dependency;
  try {
    if (isUrl(source)) return { ...dependency, url: parseUrl(source) };
    if (source === "" || source.includes("\0")) throw badPath(`\`${source}\` is neither a URL nor a path`);
    const named = path.resolve(path.dirname(file), source);
    if (within && !isInside(named, within.folder) && named !== within.folder) {
      throw badPath(`the path \`${source}\` leads out of its package`);
    }
    const target = [named, path.join(named, MAIN_FILE)].find((each) => stat(each)?.isFile());
    if (target) return { ...dependency, local: { file: target, within } };
    throw new MissingPathError(`there is no file \`${source}\``, { hints: [PATH_HINT] });
  } catch (error) {
    return { ...dependency, problem: explain(error) };
  }
}

function badPath(message: string): RocupError {
  return new RocupError(message, { hints: [PATH_HINT] });
}
