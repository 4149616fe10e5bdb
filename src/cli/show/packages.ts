/** The words and JSON that the package commands share. */
import { count } from "../../base/units.ts";
import type { Context } from "../../cache/context.ts";
import type { Fetched, FetchedPackage } from "../../packages/fetch.ts";
import { parseReleaseAddress } from "../../packages/github_address.ts";
import { bundleName, isUrl, tryParsePackageUrl } from "../../packages/url.ts";
import type { Display } from "../command.ts";
import { styled } from "../style.ts";

export function packageJson({ url, hash, path }: FetchedPackage): Record<string, string> {
  return { url, hash, path };
}

export function showFetched({ context, out }: Display, { packages, failures }: Fetched): void {
  const downloaded = packages.filter((each) => each.downloaded);
  out.table(downloaded.map(({ url }) => [styled("green", "Fetched"), packageName({ context, out }, url)]));
  const ready = `${count(packages.length, "package")} ready, ${downloaded.length} downloaded`;
  if (failures.length > 0) out.print(`${ready}; ${count(failures.length, "error")}`);
  else out.print(packages.length > 0 ? ready : "No packages are needed");
}

export function warnIfHiddenFromRoc(context: Context, packages: FetchedPackage[]): void {
  if (!context.folders.hiddenFromRoc || packages.length === 0) return;
  context.log.warn("roc will not look for packages in ROCUP_CACHE_DIR", {
    hints: ["set XDG_CACHE_HOME instead, which moves the cache for both rocup and roc"],
  });
}

/** On a terminal `OWNER/REPO VERSION`, or the address with the start of its hash. A pipe gets the whole address. */
export function packageName({ context, out }: Display, address: string): string {
  const url = out.width() < Infinity && isUrl(address) ? tryParsePackageUrl(address) : undefined;
  if (!url) return address;
  const release = parseReleaseAddress(address, context.settings.values["github-api"]);
  if (release) return [release.repository, release.tag, bundleName(url)].filter(Boolean).join(" ");
  return `${address.slice(address.indexOf("://") + 3, address.lastIndexOf(url.hash))}${url.hash.slice(0, 8)}…`;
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
