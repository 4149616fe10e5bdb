/** The releases of a repository that are in the cache, which stand in for GitHub's list when that cannot be read. */
import type { Context } from "../../core/cache/context.ts";
import { parseReleaseAddress, type RepositoryAddress } from "../../core/packages/github_address.ts";
import { listHosts, readPackageReceipt } from "../../core/packages/places.ts";
import { tryParsePackageUrl } from "../../core/packages/url.ts";
import { listIfReadable } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import type { PackageRelease } from "./package_releases.ts";

/** Only rocup's own downloads are found, because the compiler does not record where its downloads came from. */
export function cachedReleases(context: Context, { server, repository }: RepositoryAddress): PackageRelease[] {
  const { packages } = context.layout;
  const homes = listHosts(context).flatMap((host) =>
    listIfReadable(path.join(packages, host)).map(({ name }) => path.join(packages, host, name))
  );
  const found = homes.flatMap((home) => {
    const url = tryParsePackageUrl(readPackageReceipt(home)?.url.replace(/#.*/, "") ?? "");
    const release = url && parseReleaseAddress(url.text, context.settings.values["github-api"]);
    const isWanted = release?.server === server && release.repository.toLowerCase() === repository.toLowerCase();
    return url && isWanted ? [{ url, tag: release.tag }] : [];
  });
  return [...Map.groupBy(found, ({ tag }) => tag)]
    .map(([tag, same]) => ({ tag, prerelease: false, publishedAt: "", bundles: same.map(({ url }) => url) }));
}
