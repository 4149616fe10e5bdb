/** From `OWNER/REPO`, with or without a version, to one package's address. */
import type { Context } from "../../core/cache/context.ts";
import { pinText } from "../../core/headers/edit_entries.ts";
import { readHeader } from "../../core/headers/read_header.ts";
import type { Generation } from "../../core/headers/syntax.ts";
import { withFetcher } from "../../core/packages/fetch.ts";
import { isUrl, type PackageUrl, parsePackageUrl } from "../../core/packages/url.ts";
import type { GitHubServer } from "../../core/releases/github_apis.ts";
import { RocupError, UsageError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { path } from "../../system/host/paths.ts";
import { OfflineError } from "../../system/net/errors.ts";
import { fetchPackages } from "../sync/fetch.ts";
import { cachedReleases } from "./cached_releases.ts";
import { bundlesFor, highestFirst, soleBundle, urlGeneration } from "./choose_release.ts";
import { findPackageRelease, findRepository, listPackageReleases, type PackageRelease } from "./package_releases.ts";

/** `server` is set if the name was written with `github.com/`. */
export type PackageSource = { url: PackageUrl } | { repository: string; server?: "public"; version?: string };

const GENERATION_NAMES: Record<Generation, string> = {
  old: "the old compiler (the alphas)",
  current: "the current compiler",
};

export function parseSource(text: string): PackageSource {
  const named = /^((?:https:\/\/)?github\.com\/)?(\w[\w-]*\/[\w.-]*?\w[\w.-]*?)(?:\.git)?\/?(?:@(\S+))?$/.exec(text);
  if (named?.[2]) return { repository: named[2], server: named[1] ? "public" : undefined, version: named[3] };
  if (isUrl(text)) return { url: parsePackageUrl(text) };
  throw new UsageError("it is neither OWNER/REPO nor a package address", {
    hints: ["for example: roc-lang/basic-cli; or for `add`, the path of a package on this disk: ../json"],
  });
}

export function isTagOf(version: string, tag: string): boolean {
  return tag.replace(/^v/i, "") === version.replace(/^v/i, "");
}

export type RepositorySource = Exclude<PackageSource, { url: PackageUrl }>;

/** A repository's recent releases. Offline, they are the ones in the cache. */
export interface Listing {
  server: GitHubServer;
  releases: PackageRelease[];
}

export interface FoundBundle {
  url: PackageUrl;
  /** The same package's older releases, newest first. Undefined if the user named the version or the URL. */
  older?: PackageUrl[];
}

export interface BundleQuery {
  generation: Generation;
  /** The arguments that a hint puts between `rocup` and another package. */
  command?: string[];
}

export async function findBundle(context: Context, source: PackageSource, query: BundleQuery): Promise<FoundBundle> {
  if (!("url" in source)) return await findInListing(context, source, await listReleases(context, source), query);
  const generation = urlGeneration(source.url);
  if (generation === query.generation) return { url: source.url };
  throw new RocupError(
    `it is for ${GENERATION_NAMES[generation]}, and the project uses ${GENERATION_NAMES[query.generation]}`,
    { hints: ["take another release of it, or pin another compiler first: rocup pin VERSION"] },
  );
}

export async function listReleases(context: Context, { server, repository }: RepositorySource): Promise<Listing> {
  const servers: GitHubServer[] = server ? [server] : ["enterprise", "public"];
  const cached = (context.settings.values.offline ? servers : [])
    .map((each) => ({ server: each, releases: cachedReleases(context, { server: each, repository }) }))
    .find(({ releases }) => releases.length > 0);
  if (cached) {
    context.log.note(`Offline: using the releases of ${repository} that are in the cache`);
    return cached;
  }
  if (!server) return await findRepository(context, repository);
  return { server, releases: await listPackageReleases(context, { server, repository }) };
}

export async function findInListing(
  context: Context,
  source: RepositorySource,
  { server, releases }: Listing,
  { generation, command = ["add"] }: BundleQuery,
): Promise<FoundBundle> {
  const { repository, version } = source;
  // The suggested command has to use the same server as this one.
  const name = source.server ? `github.com/${repository}` : repository;
  const commandFor = (tag: string): string => commandHint`rocup ${command} ${`${name}@${tag}`}`;
  const all = highestFirst(releases).filter((each) => bundlesFor(each, generation).length > 0);
  // Tags that are just a number are those of the repository's own package.
  const numbered = all.filter((each) => each.version.family === "");
  const fitting = numbered.length > 0 ? numbered : all;
  const newestOfEach = [...Map.groupBy(fitting, (each) => each.version.family).values()].flatMap((same) =>
    same.slice(0, 1)
  );
  if (version === undefined && newestOfEach.length > 1) {
    throw new RocupError(`the tags of ${repository} name several packages`, {
      hints: newestOfEach.slice(0, 5).map(({ tag }) => commandFor(tag)),
    });
  }
  const [newestFinal, ...olderFinal] = fitting.filter(({ prerelease }) => !prerelease);
  const isListed = version === undefined || releases.some(({ tag }) => isTagOf(version, tag));
  if (!isListed && context.settings.values.offline) {
    const error = new OfflineError(context, `${version} is not in the cache`);
    error.details.push(`the cache has ${highestFirst(releases).map(({ tag }) => tag).join(", ")}`);
    throw error;
  }
  const release = version === undefined ? newestFinal : releases.find(({ tag }) => isTagOf(version, tag)) ??
    await findPackageRelease(context, { server, repository, tag: version });
  const [url, ...others] = release ? bundlesFor(release, generation) : [];
  if (url && others.length === 0) {
    return {
      url,
      older: version === undefined ? olderFinal.flatMap((each) => soleBundle(each, url) ?? []) : undefined,
    };
  }
  if (url) {
    throw new RocupError(`${release?.tag} holds several bundles`, {
      details: [url, ...others].map(({ text }) => text),
      hints: [commandHint`name the one that you want: rocup ${command} URL`],
    });
  }
  const [newest] = fitting;
  const wanted = `release${version ? ` ${version}` : ""} with a package for ${GENERATION_NAMES[generation]}`;
  throw new RocupError(`${repository} has no ${wanted}`, {
    hints: [
      newest
        ? `its newest ${newest.prerelease ? "is a prerelease" : "that has one"}: ${commandFor(newest.tag)}`
        : commandHint`if it has one elsewhere, give that address: rocup ${command} URL`,
    ],
  });
}

/** A package or a platform that is in the cache. */
export interface Bundle {
  url: PackageUrl;
  /** The file with its header. */
  main: string;
  isPlatform: boolean;
  /** The `roc:` entry in the package's own header, as written there. */
  pin?: string;
}

export async function fetchBundle(context: Context, url: PackageUrl): Promise<Bundle> {
  const { packages, failures: [failure] } = await fetchPackages(context, [url.text], { skipSuperseded: true });
  if (failure) throw failure;
  return readBundle(url, packages.find(({ hash }) => hash === url.hash)?.path ?? "");
}

/** Downloads a bundle without its dependencies, which is enough to read it but not to compile it. */
export async function fetchBundleAlone(context: Context, url: PackageUrl): Promise<Bundle> {
  return readBundle(url, await withFetcher(context, (obtain) => obtain(url)));
}

export class UnusableBundleError extends RocupError {}

function readBundle(url: PackageUrl, folder: string): Bundle {
  const main = path.join(folder, url.entry);
  const header = readHeader(main, { isCached: true });
  if (header?.kind === "package" || header?.kind === "platform") {
    return { url, main, isPlatform: header.kind === "platform", pin: pinText(header) };
  }
  throw new UnusableBundleError(`its ${url.entry} is neither a package nor a platform`, {
    hints: ["check the URL"],
  });
}
