/** The words and JSON that the package commands share. */
import { packageLabel } from "../../core/packages/faults.ts";
import type { Fetched, FetchedPackage } from "../../core/packages/fetch.ts";
import { parseReleaseAddress } from "../../core/packages/github_address.ts";
import { isUrl, tryParsePackageUrl } from "../../core/packages/url.ts";
import { count } from "../../system/base/units.ts";
import { listFiles } from "../../system/host/paths.ts";
import type { Display } from "../command.ts";
import { styled } from "../style.ts";

export function packageJson({ url, hash, path }: FetchedPackage): Record<string, string> {
  return { url, hash, path };
}

export function showFetched({ context, out }: Display, { packages, failures, rejections }: Fetched): void {
  const downloaded = packages.filter((each) => each.downloaded);
  out.table(downloaded.map(({ url }) => [styled("green", "Fetched"), packageName({ context, out }, url)]));
  const rejected = listFiles(context, rejections.map(({ file }) => file));
  const parts = [
    `${count(packages.length, "package")} ${rejected ? "in the cache" : "ready"}, ${downloaded.length} downloaded`,
    ...failures.length > 0 ? [count(failures.length, "error")] : [],
    ...rejected ? [`the compiler will reject ${rejected}`] : [],
  ];
  out.print(packages.length > 0 || parts.length > 1 ? parts.join("; ") : "No packages are needed");
}

/** On a terminal `OWNER/REPO VERSION`, or the address with the start of its hash. A pipe gets the whole address. */
export function packageName({ context, out }: Display, address: string): string {
  const url = out.width() < Infinity && isUrl(address) ? tryParsePackageUrl(address) : undefined;
  return url ? packageLabel(context, url) : address;
}

/** The same for a cache entry's label, which for a release's file reads `HOST/OWNER/REPO/TAG/HASH…`. */
export function entryName({ context, out }: Display, label: string): string {
  const [, repository, tag] = /^([^/]+\/[^/]+\/[^/]+)\/([^/]+)\/[^/]+…$/.exec(label) ?? [];
  const release = parseReleaseAddress(
    `https://${repository}/releases/download/${tag}/file`,
    context.settings.values["github-api"],
  );
  return release && out.width() < Infinity ? `${release.repository} ${release.tag}` : label;
}
