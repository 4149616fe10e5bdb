/** Published compilers. GitHub's API, rocup's memory of it and a mirror's `releases.json` share one JSON shape. */
import { isRecord } from "../../system/base/json.ts";
import { archiveFormat, runnableOn, type Target, TARGETS } from "../../system/base/target.ts";
import { identifyTag, type Identity } from "./identity.ts";

/** A published compiler, with its download for each kind of machine. */
export interface Release extends Identity {
  tag: string;
  builds: Partial<Record<Target, Build>>;
}

export interface Build {
  target: Target;
  name: string;
  url: string;
  size: number;
  sha256: string | null;
}

/** Uploads from before June 2025 have no digest on GitHub. These are the sums that roc-lang/setup-roc publishes. */
const OLD_SUMS: Record<string, string> = {
  "alpha3 linux_arm64": "3eaf492e5e11d39a1c5a549005589405c40902fc0bed517acf8e8a18d190a409",
  "alpha3 linux_x86_64": "c96045f1f54dc3d9e20c33ede8698d79b01e43f09652795beb4f0bc7fb38cba8",
  "alpha3 macos_apple_silicon": "ef64605d0be3296ad25e34b2d6841ed506ded6208565cbd4289bc81c9dbd3c9d",
  "alpha3 macos_x86_64": "205c70d1f6f6f46c2c681350a68cd91886bdb7a24fd09646f3ba5c2b1e1e1379",
  "alpha4 linux_arm64": "95558e2b5564b9f2b19fb29ad7df440d4ef7163dea571ffcd39409ef678ecccf",
  "alpha4 linux_x86_64": "96e8be05e6f7176433ada74532ff36a62b8dc44c5247a82cdf919f2dadc5178b",
  "alpha4 macos_apple_silicon": "416fbd983280eda11ac87b0947e27bf0a86d186a94baebeb71e163942bb5bd84",
  "alpha4 macos_x86_64": "e8378bdec9fbeaf8f7bae49159a7b43d42050b047375521799984311dcda7078",
};

/** Drafts, tags of unknown forms and anything malformed are passed over. */
export function parseReleases(json: unknown): Release[] {
  return (Array.isArray(json) ? json : []).flatMap((item) => {
    if (!isRecord(item) || typeof item.tag_name !== "string" || item.draft) return [];
    const publishedAt = typeof item.published_at === "string" ? item.published_at : "";
    const identity = identifyTag(item.tag_name, publishedAt, item.prerelease === true);
    if (!identity) return [];
    const builds = (Array.isArray(item.assets) ? item.assets : []).flatMap((asset) =>
      parseBuild(identity, asset) ?? []
    );
    return [{ ...identity, tag: item.tag_name, builds: Object.fromEntries(builds.map((b) => [b.target, b])) }];
  });
}

/** An asset is known by its target alone, because the commit in its name can differ from the tag's. */
function parseBuild(release: Identity, asset: unknown): Build | undefined {
  if (!isRecord(asset) || typeof asset.name !== "string" || typeof asset.browser_download_url !== "string") return;
  const { name, browser_download_url: url } = asset;
  const target = TARGETS.find((each) =>
    (name.startsWith(`roc-${each}-`) || name.startsWith(`roc_nightly-${each}-`)) &&
    name.endsWith(`.${archiveFormat(each)}`)
  );
  if (!target || (asset.state ?? "uploaded") !== "uploaded") return;
  const sha256 = parseDigest(asset.digest) ?? OLD_SUMS[`${release.name} ${target}`] ?? null;
  return { target, name, url, size: typeof asset.size === "number" ? asset.size : 0, sha256 };
}

export function parseDigest(digest: unknown): string | undefined {
  return typeof digest === "string" ? /^sha256:([0-9a-f]{64})$/.exec(digest.toLowerCase())?.[1] : undefined;
}

export function releasesToJson(releases: Release[]): unknown[] {
  return releases.map((release) => ({
    tag_name: release.tag,
    published_at: release.publishedAt,
    prerelease: release.prerelease,
    assets: Object.values(release.builds).map(({ name, size, url, sha256 }) => ({
      name,
      size,
      browser_download_url: url,
      digest: sha256 && `sha256:${sha256}`,
    })),
  }));
}

export function buildFor(release: Release, target: Target): Build | undefined {
  return runnableOn(target).map((each) => release.builds[each]).find(Boolean);
}

/** One release for each tag; a later list wins. */
export function mergeReleases(...lists: Release[][]): Release[] {
  return [...new Map(lists.flat().map((release) => [release.tag, release])).values()];
}
