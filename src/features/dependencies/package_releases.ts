/** A package's releases on GitHub. */
import type { Context } from "../../core/cache/context.ts";
import type { ReleaseAddress } from "../../core/packages/github_address.ts";
import { type PackageUrl, tryParsePackageUrl } from "../../core/packages/url.ts";
import { requestApi } from "../../core/releases/github.ts";
import { privateRepositoryHints } from "../../core/releases/github_token.ts";
import { readMirrorIndex } from "../../core/releases/mirror_index.ts";
import { RocupError } from "../../system/base/errors.ts";
import { isRecord } from "../../system/base/json.ts";
import { isWebAddress } from "../../system/host/settings/address.ts";
import { OfflineError } from "../../system/net/errors.ts";
import { mayBeRelay, NAME_THE_API } from "../../system/net/relay.ts";

export interface PackageRelease {
  tag: string;
  prerelease: boolean;
  /** ISO 8601. */
  publishedAt: string;
  /** Its files that are packages, of either generation. */
  bundles: PackageUrl[];
}

/** One request, for the 100 releases that were made last. Drafts are left out. */
export async function listPackageReleases(context: Context, repository: string): Promise<PackageRelease[]> {
  const json = await ask(context, repository, "?per_page=100");
  if (Array.isArray(json)) return json.flatMap(parseRelease);
  throw new RocupError(`GitHub has no repository ${repository}, or it is private`, {
    hints: ["check the name", ...privateRepositoryHints(context, repository)],
  });
}

/** For a release that is too old to be in that list. */
export async function findPackageRelease(
  context: Context,
  { repository, tag }: ReleaseAddress,
): Promise<PackageRelease | undefined> {
  return parseRelease(await ask(context, repository, `/tags/${encodeURIComponent(tag)}`))[0];
}

async function ask(context: Context, repository: string, rest: string): Promise<unknown> {
  // A tag is looked up only once the repository has been listed.
  const mayBePrivate = !rest.startsWith("/tags/");
  const { mirror, offline, "github-api": api } = context.settings.values;
  if (mirror !== null && (!mayBeRelay(context) || await readMirrorIndex(context))) {
    const isOnWeb = isWebAddress(mirror) && !mayBeRelay(context);
    throw new RocupError(
      "a mirror does not list the releases of packages, and rocup asks no other server while one is set",
      { hints: ["to ask GitHub instead, set ROCUP_MIRROR=none", ...isOnWeb ? [NAME_THE_API] : []] },
    );
  }
  if (offline) throw new OfflineError(context, "its list of releases is needed");
  return (await requestApi(context, `${api}/repos/${repository}/releases${rest}`, { mayBePrivate }))?.json;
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
