/** A package's releases on GitHub. */
import type { Context } from "../../core/cache/context.ts";
import type { ReleaseAddress, RepositoryAddress } from "../../core/packages/github_address.ts";
import { type PackageUrl, tryParsePackageUrl } from "../../core/packages/url.ts";
import { isAuthenticated, requestApi } from "../../core/releases/github.ts";
import { apiFor, type GitHubApi, type GitHubApis, type GitHubServer } from "../../core/releases/github_apis.ts";
import { privateRepositoryHints } from "../../core/releases/github_token.ts";
import { DEFAULT_PAGE_SIZE, listReleasePages, NoListError, PAGE_SIZE } from "../../core/releases/release_list.ts";
import { releaseSource } from "../../core/releases/source.ts";
import { RocupError } from "../../system/base/errors.ts";
import { isRecord } from "../../system/base/json.ts";
import { NetworkError, OfflineError } from "../../system/net/errors.ts";

export interface PackageRelease {
  tag: string;
  prerelease: boolean;
  /** ISO 8601. */
  publishedAt: string;
  /** The release's assets that are package bundles, for either generation of the compiler. */
  bundles: PackageUrl[];
}

/** The 100 most recent releases, without drafts. This normally takes one request. */
export async function listPackageReleases(
  context: Context,
  { server, repository }: RepositoryAddress,
): Promise<PackageRelease[]> {
  const api = apiFor(await apisForPackages(context), server);
  const releases = await readList(context, api, repository);
  if (releases) return releases;
  throw noRepository(context, api, { server, repository });
}

/**
 * Lists the releases of an `OWNER/REPO` that was given without a host. An Enterprise server is asked first, and
 * github.com second. Roc's own repositories always come from github.com, as the compilers do.
 */
export async function findRepository(
  context: Context,
  repository: string,
): Promise<{ server: GitHubServer; releases: PackageRelease[] }> {
  const { enterprise, public: publicApi } = await apisForPackages(context);
  if (!enterprise || /^roc-lang\//i.test(repository)) {
    return { server: "public", releases: await listPackageReleases(context, { server: "public", repository }) };
  }
  try {
    const own = await readList(context, enterprise, repository);
    if (own) return { server: "enterprise", releases: own };
    // The server hides a private repository from anonymous requests, and anyone can register its name on github.com.
    const releases = isAuthenticated(context, enterprise) ? await readList(context, publicApi, repository) : undefined;
    if (!releases) throw noRepository(context, enterprise, { server: "enterprise", repository });
    context.log.note(`${repository} was not found on ${enterprise.ghHost}; using github.com/${repository}`);
    return { server: "public", releases };
  } catch (error) {
    if (error instanceof RocupError) error.hints.push(`for a repository on github.com, write github.com/${repository}`);
    throw error;
  }
}

/** For a release that is too old to be in the list. */
export async function findPackageRelease(
  context: Context,
  { server, repository, tag }: ReleaseAddress,
): Promise<PackageRelease | undefined> {
  const api = apiFor(await apisForPackages(context), server);
  const page = await requestApi(
    context,
    api,
    `${api.url}/repos/${repository}/releases/tags/${encodeURIComponent(tag)}`,
  );
  return parseRelease(page?.json)[0];
}

async function apisForPackages(context: Context): Promise<GitHubApis> {
  const source = await releaseSource(context);
  if (source.kind === "mirror") {
    throw new RocupError(
      "a mirror does not list the releases of packages, and rocup asks no other server while one is set",
      {
        hints: [
          "to ask GitHub instead, set ROCUP_MIRROR=none",
          ...source.relayHints,
          "with --offline, `add` and `info` use the releases in the cache",
        ],
      },
    );
  }
  if (context.settings.values.offline) throw new OfflineError(context, "its list of releases is needed");
  return source.apis;
}

/** Undefined if the API does not show the repository. */
async function readList(context: Context, api: GitHubApi, repository: string): Promise<PackageRelease[] | undefined> {
  const listed: unknown[] = [];
  try {
    for await (const { items } of listReleasePages(context, api, { repository, mayBePrivate: true })) {
      listed.push(...items);
      // A page of the default size may have been cut short by a relay, which the next page reveals.
      if (items.length !== DEFAULT_PAGE_SIZE || listed.length >= PAGE_SIZE) break;
    }
  } catch (error) {
    if (listed.length === 0 && error instanceof NoListError) return undefined;
    if (listed.length === 0 || !(error instanceof NetworkError)) throw error;
    context.log.warn(`${error.message}; older releases of ${repository} may be missing`, error);
  }
  return listed.flatMap(parseRelease);
}

function noRepository(context: Context, api: GitHubApi, { server, repository }: RepositoryAddress): RocupError {
  const where = server === "enterprise" ? api.ghHost : "GitHub";
  return new RocupError(`${where} has no repository ${repository}, or it is private`, {
    hints: ["check the name", ...privateRepositoryHints(context, api, repository)],
  });
}

function parseRelease(json: unknown): PackageRelease[] {
  if (!isRecord(json) || typeof json.tag_name !== "string" || json.draft) return [];
  const bundles = (Array.isArray(json.assets) ? json.assets : []).flatMap((asset) => {
    const isWhole = isRecord(asset) && (asset.state ?? "uploaded") === "uploaded";
    return isWhole ? tryParsePackageUrl(String(asset.browser_download_url)) ?? [] : [];
  });
  const publishedAt = typeof json.published_at === "string" ? json.published_at : "";
  return [{ tag: json.tag_name, prerelease: json.prerelease === true, publishedAt, bundles }];
}
