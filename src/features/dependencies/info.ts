/** `rocup info`: describes one release of a package, or the package behind one of the project's entries. */
import type { Context } from "../../core/cache/context.ts";
import { pinText } from "../../core/headers/edit_entries.ts";
import { MAIN_FILE, readHeader } from "../../core/headers/read_header.ts";
import { parseReleaseAddress, type ReleaseAddress } from "../../core/packages/github_address.ts";
import { isUrl, parsePackageUrl, tryParsePackageUrl } from "../../core/packages/url.ts";
import { findPackageFile } from "../../core/workspace/package_file.ts";
import { createSourceReader } from "../../core/workspace/source_reader.ts";
import { tryLoadWorkspace } from "../../core/workspace/workspace.ts";
import { explain, failedTo, RocupError } from "../../system/base/errors.ts";
import { withoutPassword } from "../../system/base/passwords.ts";
import { commandHint, pathArgument } from "../../system/host/command_hint.ts";
import { path, shortPath } from "../../system/host/paths.ts";
import { cachedReleases } from "./cached_releases.ts";
import { bundlesFor, highestFirst } from "./choose_release.ts";
import { isLocalPath } from "./entries/local_package.ts";
import { isEntryName, nameForUrl, PLATFORM_NAME, toEntryName } from "./entry_name.ts";
import {
  fetchBundleAlone,
  findInListing,
  type FoundBundle,
  isTagOf,
  type Listing,
  listReleases,
  type RepositorySource,
} from "./find_bundle.ts";
import { exampleImport, readExposedModules } from "./package_modules.ts";
import { listPackageReleases, type PackageRelease } from "./package_releases.ts";
import { parseSourceOrSuggest } from "./search/suggest.ts";

export interface PackageInfo {
  /** `OWNER/REPO`, the page of that repository, and the tag. All are null unless the package is a GitHub release. */
  repository: string | null;
  repositoryUrl: string | null;
  version: string | null;
  /** The URL or path that a project's header would give for the package. */
  url: string;
  kind: "package" | "platform";
  /** The `roc:` entry in the package's own header, or null if it has none. */
  compiler: string | null;
  /** Newest first. Offline, they are the ones in the cache, which have no dates. */
  releases: { version: string; publishedAt: string | null; prerelease: boolean }[];
  dependencies: { name: string; url: string }[];
  modules: string[];
  /** An example of an `import` line. */
  import: string | null;
  /** The folder of its source. */
  path: string;
  /** The command that builds its documentation. */
  docs: string;
}

interface Subject {
  source: string;
  /** The file with its header. */
  main: string;
  /** The name of the project's entry, if the user asked for the package by that name. */
  entryName?: string;
  /** Set if the releases have been listed already. */
  releases?: PackageRelease[];
}

const MAX_RELEASES = 10;

/** `text` is `OWNER/REPO`, `OWNER/REPO@VERSION`, a package's URL or the name of an entry. */
export async function describePackage(context: Context, text: string): Promise<PackageInfo> {
  try {
    return await describe(context, await findEntry(context, text) ?? await findRelease(context, text));
  } catch (error) {
    throw failedTo(`describe ${withoutPassword(text)}`, error);
  }
}

/** Undefined if the project in the current folder has no entry of this name, or there is no project. */
async function findEntry(context: Context, name: string): Promise<Subject | undefined> {
  if (!/^\w+$/.test(name)) return undefined;
  const workspace = tryLoadWorkspace(context, "look for that name in the project's headers", { refusesHome: true });
  const entries = (workspace?.roots ?? []).flatMap(({ file, header }) =>
    header.dependencies.filter((each) => each.name === name).map(({ source }) => ({ file, source }))
  );
  const inMain = entries.filter(({ file }) => file === path.join(workspace?.folder ?? "", MAIN_FILE));
  const target = ({ file, source }: { file: string; source: string }): string =>
    isUrl(source) ? source : path.resolve(path.dirname(file), source);
  const distinct = [...new Map((inMain.length > 0 ? inMain : entries).map((each) => [target(each), each])).values()];
  const [entry, other] = distinct;
  if (!entry) return undefined;
  if (other) {
    throw new RocupError(`the project's headers give the name \`${name}\` to ${distinct.length} different packages`, {
      hints: distinct.slice(0, 5).map((each) =>
        `for the one in ${shortPath(context, each.file)}: ` +
        commandHint`rocup info ${pathArgument(context, target(each))}`
      ),
    });
  }
  const main = isUrl(entry.source)
    ? (await fetchBundleAlone(context, parsePackageUrl(entry.source))).main
    : target(entry);
  return { source: entry.source, main, entryName: name };
}

async function findRelease(context: Context, text: string): Promise<Subject> {
  if (isLocalPath(context, text) === "yes" && !/^\w+$/.test(text)) {
    return { source: text, main: findPackageFile(context, createSourceReader(), text).file };
  }
  const commandFor = (source: string): string => commandHint`rocup info ${source}`;
  const source = await parseSourceOrSuggest(context, text, { commandFor }).catch((error) => {
    if (/^\w+$/.test(text)) explain(error).details.push("nor is it the name of an entry in a header here");
    throw error;
  });
  if ("url" in source) return { source: source.url.text, main: (await fetchBundleAlone(context, source.url)).main };

  const listing = await listReleases(context, source);
  const { url } = await findToDescribe(context, source, listing);
  return { source: url.text, main: (await fetchBundleAlone(context, url)).main, releases: listing.releases };
}

/** Unlike `add`, this settles for a prerelease or a release for the old compiler, if there is nothing else. */
function findToDescribe(context: Context, source: RepositorySource, listing: Listing): Promise<FoundBundle> {
  const withBundles = highestFirst(listing.releases).filter(({ bundles }) => bundles.length > 0);
  const isCurrent = (release: PackageRelease): boolean => bundlesFor(release, "current").length > 0;
  const hasUsual = withBundles.some((release) => !release.prerelease && isCurrent(release));
  const version = source.version ?? (hasUsual ? undefined : withBundles[0]?.tag);
  const named = withBundles.find(({ tag }) => version !== undefined && isTagOf(version, tag));
  const generation = named && !isCurrent(named) ? "old" : "current";
  return findInListing(context, { ...source, version }, listing, { generation, command: ["info"] });
}

async function describe(context: Context, { source, main, entryName, releases }: Subject): Promise<PackageInfo> {
  const url = tryParsePackageUrl(source);
  const header = readHeader(main, { isCached: url !== undefined });
  if (header?.kind !== "package" && header?.kind !== "platform") {
    throw new RocupError(`${main} is ${header ? "neither a package nor a platform" : "missing"}`, {
      hints: ["check the path in the header"],
    });
  }
  const release = parseReleaseAddress(source, context.settings.values["github-api"]);
  const listed = releases ?? (release ? await listOrUseCache(context, release) : []);
  const modules = readExposedModules(main);
  const usualName = url ? nameForUrl(context, url) : toEntryName(path.basename(path.dirname(main)));
  const name = entryName ?? (header.kind === "platform" ? PLATFORM_NAME : usualName);
  return {
    repository: release?.repository ?? null,
    repositoryUrl: release ? `${new URL(source).origin}/${release.repository}` : null,
    version: release?.tag ?? null,
    url: withoutPassword(source),
    kind: header.kind,
    compiler: pinText(header) ?? null,
    releases: highestFirst(listed).filter(({ bundles }) => bundles.length > 0).slice(0, MAX_RELEASES)
      .map(({ tag, publishedAt, prerelease }) => ({ version: tag, publishedAt: publishedAt || null, prerelease })),
    dependencies: header.dependencies.map((each) => ({ name: each.name, url: withoutPassword(each.source) })),
    modules,
    import: exampleImport(isEntryName(name) ? name : "pkg", modules) ?? null,
    path: path.dirname(main),
    docs: commandHint`rocup run docs ${main}`,
  };
}

/** The package itself is at hand, so the rest of its description is worth showing even without GitHub's list. */
async function listOrUseCache(context: Context, release: ReleaseAddress): Promise<PackageRelease[]> {
  try {
    return await listPackageReleases(context, release);
  } catch (error) {
    if (!(error instanceof RocupError)) throw error;
    const why = context.settings.values.offline ? "rocup is offline" : error.message;
    context.log.note(`Only the releases in the cache are listed: ${why}`);
    return cachedReleases(context, release);
  }
}
