/** The two pages on github.com that describe a release at no cost to the API's quota. */
import { RocupError } from "../../system/base/errors.ts";
import type { Target } from "../../system/base/target.ts";
import { percentDecode } from "../../system/host/codecs.ts";
import type { Host } from "../../system/host/host.ts";
import { readDocument } from "../../system/net/document.ts";
import { request } from "../../system/net/http.ts";
import { withRetries } from "../../system/net/retry.ts";
import { statusError } from "../../system/net/status_error.ts";
import { identifyTag } from "./identity.ts";
import { buildFor, parseReleases, type Release } from "./release.ts";
import type { Repository } from "./seen_releases.ts";

const GITHUB = "https://github.com";

export interface PageQuery {
  /** Tried in turn. `latest` is whichever release GitHub marks so. */
  tags: string[];
  target: Target;
}

/** The first of these releases whose page gives the target's build a checksum. Never throws for a page's fault. */
export async function readReleasePages(
  host: Host,
  repository: Repository,
  { tags, target }: PageQuery,
): Promise<Release | undefined> {
  const base = `${GITHUB}/roc-lang/${repository}/releases`;
  for (const wanted of tags) {
    try {
      const tag = wanted === "latest" ? await findLatestTag(host, base) : wanted;
      if (!identifyTag(tag, "", false)) continue;
      const html = await readDocument(host, { url: `${base}/expanded_assets/${tag}` });
      const fallbackTime = wanted === "latest" ? new Date(host.now() * 1000).toISOString() : "";
      const release = parseAssetsPage(html, { base, tag, fallbackTime });
      if (release && buildFor(release, target)?.sha256) return release;
      host.log.detail(`the page of ${tag} shows no checksum of a build for ${target}`);
    } catch (error) {
      if (!(error instanceof RocupError)) throw error;
      host.log.detail(error.message);
    }
  }
  return undefined;
}

function findLatestTag(host: Host, base: string): Promise<string> {
  const url = `${base}/latest`;
  return withRetries(host, async () => {
    const reply = await request(host, url, { follow: false });
    reply.close();
    const tag = /\/releases\/tag\/([^/?#]+)/.exec(reply.headers.get("location") ?? "")?.[1];
    if (tag === undefined) throw statusError(host, url, reply);
    return percentDecode(tag);
  });
}

/**
 * The page is undocumented, so this relies on little: an asset's link is followed by its checksum and the time of its
 * upload, before the next file's link. `fallbackTime` stands for the time of publication if the page shows none.
 */
function parseAssetsPage(
  html: string,
  { base, tag, fallbackTime }: { base: string; tag: string; fallbackTime: string },
): Release | undefined {
  const folder = `${base}/download/${tag}/`;
  const assets = html.split(/(?=href=["'][^"']*\/(?:releases\/download|archive)\/)/).flatMap((row) => {
    const url = URL.parse(/^href=["']([^"']*)/.exec(row)?.[1] ?? "", GITHUB)?.href;
    if (!url?.startsWith(folder)) return [];
    return {
      name: percentDecode(url.slice(folder.length)),
      browser_download_url: url,
      digest: /sha256:[0-9a-f]{64}\b/i.exec(row)?.[0],
      uploadedAt: /datetime=["'](\d{4}-\d\d-\d\dT[\d:]{8}Z)/.exec(row)?.[1],
    };
  });
  const [publishedAt = fallbackTime] = assets.flatMap(({ uploadedAt }) => uploadedAt ?? []).sort();
  return parseReleases([{ tag_name: tag, published_at: publishedAt, assets }])[0];
}
