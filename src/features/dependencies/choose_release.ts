/** Which release of a package to move to. All pure, and it never guesses. */
import type { Generation } from "../../core/headers/syntax.ts";
import type { ReleaseAddress } from "../../core/packages/github_address.ts";
import { bundleName, type PackageUrl } from "../../core/packages/url.ts";
import { addressVersion, compatibilityLine } from "../../core/packages/versions.ts";
import { compareNumbers } from "../../core/releases/identity.ts";
import { RocupError } from "../../system/base/errors.ts";
import { count } from "../../system/base/units.ts";
import type { PackageRelease } from "./package_releases.ts";

export interface TagVersion {
  /** The tag without its version. In a repository of several packages it says which one is meant; otherwise it is empty. */
  family: string;
  /** Two or three. */
  numbers: number[];
  /** Such as `rc1`; empty for a final release. */
  prerelease: string;
}

const TAG = /^(.*?)v?(\d{1,9}\.\d{1,9}(?:\.\d{1,9})?)(?![\d.])(.*?)(?:\+(?:build|git|sha)?[\da-f.-]*)?$/i;

const STAGE = "(?:^|[-_.])(?:rc|alpha|beta|pre(?:view|release)?|dev|nightly|snapshot|canary)";
/**
 * A stage such as `rc1` or `beta.2`, or a bare number, with any date or commit after it. Other words name a package, and
 * so does a stage's word that another follows, as in `dev-tools`.
 */
const PRERELEASE = new RegExp(
  String.raw`(?:^[-_.]?\d+|${STAGE}(?:[-_.]?\d+|[-_.][0-9a-f]{7,40}|$)|(?:^|[-_.])[ab]\d{1,2})` +
    String.raw`(?:[-_.](?:\d+|[0-9a-f]{7,40}))*(?=$|[-_.])`,
  "gi",
);

export function parseTag(tag: string): TagVersion | undefined {
  const [, prefix = "", number, suffix = ""] = TAG.exec(tag) ?? [];
  if (number === undefined) return undefined;
  const name = suffix.replace(PRERELEASE, "");
  return {
    family: prefix === "" && name === "" ? "" : `${prefix}*${name}`,
    numbers: number.split(".").map(Number),
    prerelease: (suffix.match(PRERELEASE) ?? []).join("").replace(/^[-_.]/, ""),
  };
}

export function compareTags(a: TagVersion, b: TagVersion): number {
  const spell = ({ numbers: [major, minor, patch = 0], prerelease }: TagVersion): string =>
    `${major}.${minor}.${patch}${prerelease && `-${prerelease}`}`;
  return compareNumbers(spell(a), spell(b));
}

export type VersionedRelease = PackageRelease & { version: TagVersion };

/** The releases whose tags are versions, highest first. */
export function highestFirst(releases: PackageRelease[]): VersionedRelease[] {
  return releases.flatMap((release) => {
    const version = parseTag(release.tag);
    return version ? [{ ...release, version, prerelease: release.prerelease || version.prerelease !== "" }] : [];
  }).sort((a, b) => compareTags(b.version, a.version));
}

/** One generation's bundles. The alphas' are at times published in several compressions, which count as one. */
export function bundlesFor({ bundles }: PackageRelease, generation: Generation, format = "tar.br"): PackageUrl[] {
  const fitting = bundles.filter((bundle) => urlGeneration(bundle) === generation);
  return [...Map.groupBy(fitting, ({ hash }) => hash).values()]
    .flatMap((same) => same.find((bundle) => bundle.format === format) ?? same[0] ?? []);
}

export function urlGeneration({ alphaPath }: PackageUrl): Generation {
  return alphaPath ? "old" : "current";
}

/** A release to move to: its address, or the reason why that cannot be told. */
export type PackageTarget =
  & { tag: string; version: TagVersion; publishedAt: string; isCompatible: boolean; isRequested?: true }
  & ({ url: string } | { unclear: string });

/** The releases that an address could move to, highest first. */
export function newerReleases(url: PackageUrl, tag: string, releases: PackageRelease[]): PackageTarget[] {
  const current = parseTag(tag);
  if (!current) return [];
  const own = releases.find((release) => release.tag === tag);
  const isOnPrerelease = current.prerelease !== "" || own?.prerelease === true;
  return highestFirst(releases).flatMap((release): PackageTarget[] => {
    const { version, publishedAt } = release;
    const isNewer = version.family === current.family && compareTags(version, current) > 0;
    const bundle = isNewer && (isOnPrerelease || !release.prerelease) && bundleIn(release, { url, own });
    const isCompatible = lineOfTag(current) !== undefined && lineOfTag(version) === lineOfTag(current);
    return bundle ? [{ tag: release.tag, version, publishedAt, isCompatible, ...bundle }] : [];
  });
}

/**
 * Describes the move to the release that `upgrade NAME@VERSION` names. Throws unless that release has exactly one
 * bundle of the package.
 */
export function requestedTarget(
  { url, tag, repository }: ReleaseAddress & { url: PackageUrl },
  release: VersionedRelease,
  releases: PackageRelease[],
): PackageTarget {
  const { version, publishedAt } = release;
  const bundle = bundleIn(release, { url, own: releases.find((each) => each.tag === tag) });
  if (bundle && "url" in bundle) {
    return { tag: release.tag, version, publishedAt, isCompatible: true, isRequested: true, ...bundle };
  }
  const why = bundle?.unclear ?? `${release.tag} has no bundle of this package for the project's compiler`;
  throw new RocupError(`${repository}: ${why}`, {
    details: release.bundles.map(({ text }) => text),
    hints: ["choose another version, or put the URL that you want in the header yourself"],
  });
}

/** The bundle of this package in another release, unless that has none or several. */
export function soleBundle(release: PackageRelease, url: PackageUrl): PackageUrl | undefined {
  const [bundle, second] = candidatesIn(release, url);
  return second ? undefined : bundle;
}

/** The URL in a release that corresponds to `url`, which is in the release `own`. Undefined if there is none. */
function bundleIn(
  release: PackageRelease,
  { url, own }: { url: PackageUrl; own?: PackageRelease },
): { url: string } | { unclear: string } | undefined {
  const [bundle, second] = candidatesIn(release, url);
  if (!bundle) return undefined;
  const hasTwins = own !== undefined && candidatesIn(own, url).length > 1;
  if (!second && !hasTwins) return { url: bundle.address + url.text.slice(url.address.length) };
  return {
    unclear: `${second ? release.tag : own?.tag} holds several bundles, and their names do not say which is which`,
  };
}

/** For an address with no newer release: why it still cannot be called current. */
export function whyNotKnownCurrent(url: PackageUrl, tag: string, releases: PackageRelease[]): string | undefined {
  const own = releases.find((release) => release.tag === tag);
  const current = parseTag(tag);
  if (!own || !current) {
    return `its tag, ${tag}, is not among the ${count(releases.length, "release")} that GitHub lists`;
  }
  // A release that has bundles only for the other generation of compilers is known not to be for this project.
  const unplaced = highestFirst(releases).find((each) =>
    each.version.family === current.family && compareTags(each.version, current) > 0 && !each.prerelease &&
    (each.bundles.length === 0 || bundlesFor(each, urlGeneration(url)).length > 0)
  );
  if (unplaced) {
    return `${unplaced.tag} is newer, but has no bundle${unplaced.bundles.length > 0 ? " of this name" : ""}`;
  }
  const later = releases.find((each) =>
    !parseTag(each.tag) && !each.prerelease && each.publishedAt >= own.publishedAt && candidatesIn(each, url).length > 0
  );
  return later && `the tag of a later release, ${later.tag}, is not a version`;
}

/** To the compiler, an address without all three numbers has no version, and so is compatible with no other. */
export function lineOfTag({ numbers }: TagVersion): string | undefined {
  return numbers.length === 3 ? compatibilityLine(numbers) : undefined;
}

/** The same for every release of one package, and different for the packages that share a repository. */
export function packageIdentity(url: PackageUrl, release: ReleaseAddress | undefined): string {
  if (!release) return addressVersion(url).group;
  const family = parseTag(release.tag)?.family ?? release.tag;
  return [release.repository.toLowerCase(), family, bundleName(url), urlGeneration(url), release.server].join(" ");
}

/** The bundles of a release that could be this package. One with another name is another package. */
function candidatesIn(release: PackageRelease, url: PackageUrl): PackageUrl[] {
  const bundles = bundlesFor(release, urlGeneration(url), url.format);
  const name = bundleName(url);
  const named = bundles.filter((bundle) => bundleName(bundle) === name);
  if (named.length > 0) return named;
  return name === "" || bundles.some((bundle) => bundleName(bundle) === "") ? bundles : [];
}
