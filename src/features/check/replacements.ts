/**
 * `--with NAME=PATH`: decides which entries a local package replaces.
 *
 * A NAME stands for a package, and not only for the entries that spell it that way. If another header names the same
 * package differently, or names another version of it, that entry is replaced too. Otherwise the program would hold two
 * copies of the package, whose types do not match.
 */
import type { Context } from "../../core/cache/context.ts";
import { repositoryInUrl } from "../../core/packages/github_address.ts";
import { type Edge, type HeaderEntry, reach } from "../../core/packages/graph.ts";
import { isUrl, tryParsePackageUrl } from "../../core/packages/url.ts";
import { fileToSync } from "../../core/trials/ready_roots.ts";
import type { CompileTarget } from "../../core/workspace/imports.ts";
import { findPackageFile, type PackageFile } from "../../core/workspace/package_file.ts";
import { headerFileFor } from "../../core/workspace/roots.ts";
import { readerWithReplacements, type SourceReader } from "../../core/workspace/source_reader.ts";
import { RocupError } from "../../system/base/errors.ts";
import { withoutPassword } from "../../system/base/passwords.ts";
import { sum } from "../../system/base/units.ts";
import { path, shortPath } from "../../system/host/paths.ts";

/** One `--with` option. */
export interface ReplacementRequest {
  /** An entry's name, or `OWNER/REPO`. */
  name: string;
  path: string;
}

interface Replacement extends ReplacementRequest, PackageFile {
  /** The packages that NAME is known to stand for, as `packageIdentity` gives them. */
  identities: Set<string>;
  /**
   * The project's own headers have an entry of this name. A package's private use of the same name then does not count.
   */
  isNamedByProject: boolean;
  /** NAME matched an entry that the local file cannot replace, since only one of the two is a platform. */
  hasWrongKind?: boolean;
}

export interface Replacer {
  /** Returns a reader in whose graph the entries lead to the local packages. */
  createReader(): SourceReader;
  /**
   * Call this once the reader's packages are fetched. True if a name was first found inside one of those, and the graph
   * has to be read again because it already had other entries for the same package.
   */
  hasMissedEntries(reader: SourceReader): boolean;
  /** Throws for a NAME that replaced nothing. Otherwise returns what each one replaced. */
  summarize(reader: SourceReader): ReplacedPackage[];
}

export interface ReplacedPackage extends Pick<Replacement, "path" | "file"> {
  /** The URLs or paths that the headers have. */
  sources: string[];
  /**
   * A NAME that selects the same package when only this file is run. Undefined if the file does not use the package.
   */
  nameFor(file: string): string | undefined;
}

export function createReplacer(
  context: Context,
  base: SourceReader,
  { requests, targets }: { requests: ReplacementRequest[]; targets: CompileTarget[] },
): Replacer {
  function entriesIn({ graph }: SourceReader, from = targets): Entry[] {
    const nodes = reach(from.map((target) => graph.file(headerFileFor(base, fileToSync(target)))));
    return nodes.flatMap(({ source, oldForm, edges }) =>
      source ? edges.map((edge) => ({ ...edge, file: source.file, oldForm })) : []
    );
  }
  const identityOf = (entry: Entry): string => packageIdentity(base, entry);
  const ownEntries = entriesIn(base);
  const replacements = requests.map(({ name, path }): Replacement => {
    const identities = new Set(ownEntries.filter((entry) => entry.name === name).map(identityOf));
    return { ...findPackageFile(context, base, path), name, path, identities, isNamedByProject: identities.size > 0 };
  });
  const countIdentities = (): number => sum(replacements.map(({ identities }) => identities.size));
  let identitiesAtStart = 0;

  function findReplacement(entry: Entry): Replacement | undefined {
    const matching = replacements.filter(({ name, identities, isNamedByProject, file }) =>
      // A package may depend on an older release of itself.
      base.realPath(file) !== base.realPath(entry.file) &&
      (identities.has(identityOf(entry)) || (!isNamedByProject && isNamed(entry, name)))
    );
    // The oldest headers do not say which of their entries is the platform.
    const [replacement, rival] = matching.filter(({ isPlatform }) =>
      entry.oldForm || isPlatform === Boolean(entry.isPlatform)
    );
    for (const each of matching) each.hasWrongKind ||= each !== replacement;
    if (replacement && rival) throw replacedTwice(replacement, rival);
    replacement?.identities.add(identityOf(entry));
    return replacement;
  }

  function summarize(reader: SourceReader): ReplacedPackage[] {
    const entries = entriesIn(reader);
    return replacements.map((replacement) => {
      const { name, path, file } = replacement;
      const isReplaced = ({ source, replaces }: Entry): boolean => replaces !== undefined && source === file;
      const replaced = entries.filter(isReplaced);
      if (replaced.length === 0) throw nothingReplaced(context, replacement, entries);
      if (!replacement.isNamedByProject && replacement.identities.size > 1) {
        throw severalPackages(replacement, replaced);
      }
      function nameFor(user: string): string | undefined {
        const used = entriesIn(reader, targets.filter((target) => target.file === user)).find(isReplaced);
        return used && (name.includes("/") ? name : used.name);
      }
      return { path, file, nameFor, sources: [...new Set(replaced.flatMap(({ replaces }) => replaces ?? []))] };
    });
  }
  return {
    createReader() {
      identitiesAtStart = countIdentities();
      return readerWithReplacements(base, (entry) => findReplacement(entry)?.file);
    },
    hasMissedEntries: (reader) =>
      countIdentities() > identitiesAtStart &&
      entriesIn(reader).some((entry) => !entry.replaces && findReplacement(entry)),
    summarize,
  };
}

type Entry = HeaderEntry & Pick<Edge, "replaces">;

function isNamed({ name, source }: Entry, wanted: string): boolean {
  return name === wanted || repositoryInUrl(source)?.toLowerCase() === wanted.toLowerCase();
}

const VERSION_IN_TAG = /v?\d+(\.\d+)+([-_.]?(rc|alpha|beta|pre)[-.]?\d*)?/gi;

/** The same text for every version of one package. A URL without a version is known only by its hash. */
function packageIdentity(reader: SourceReader, { source, file }: Entry): string {
  if (!isUrl(source)) return reader.realPath(path.resolve(path.dirname(file), source));
  const url = tryParsePackageUrl(source);
  const beforeHash = source.slice(0, url ? source.lastIndexOf(url.hash) : source.lastIndexOf("/") + 1);
  const [, host = "", location = ""] = /:\/\/([^/]*)(.*)/.exec(beforeHash) ?? [];
  const withoutVersion = location.replace(VERSION_IN_TAG, "");
  return withoutVersion === location ? url?.hash ?? source : (host + withoutVersion).toLowerCase();
}

function nothingReplaced(
  context: Context,
  { name, file, isPlatform, hasWrongKind }: Replacement,
  entries: Entry[],
): RocupError {
  if (hasWrongKind) {
    const [local, named] = isPlatform ? ["platform", "package"] : ["package", "platform"];
    return new RocupError(`--with ${name}: that entry is a ${named}, but ${shortPath(context, file)} is a ${local}`, {
      hints: [`give the path of a ${named}`],
    });
  }
  const names = new Set(
    entries.flatMap((entry) => [entry.name, repositoryInUrl(entry.replaces ?? entry.source) ?? []].flat()),
  );
  return new RocupError(`--with ${name}: no header has an entry of that name, or a release of that repository`, {
    hints: [names.size > 0 ? `the names are: ${[...names].sort().join(", ")}` : "these files have no dependencies"],
  });
}

function severalPackages({ name }: Replacement, replaced: Entry[]): RocupError {
  const others = replaced.map((entry) => name.includes("/") ? entry.name : repositoryInUrl(entry.replaces ?? ""));
  return new RocupError(`--with ${name}: that name stands for more than one of the packages in use`, {
    details: [...new Set(replaced.map(({ replaces = "" }) => withoutPassword(replaces)))],
    hints: [`name one of them as: ${[...new Set(others)].filter(Boolean).join(", ") || "an entry of your own header"}`],
  });
}

function replacedTwice(first: Replacement, second: Replacement): RocupError {
  return new RocupError(`--with ${first.name} and --with ${second.name} are for the same package`, {
    hints: ["give only one of them"],
  });
}
