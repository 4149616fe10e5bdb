/** Which release of a package to move to. All pure, and it never guesses. */
import { bundleName, type PackageUrl } from "../packages/url.ts";
import { compatibilityLine } from "../packages/versions.ts";
import type { Generation } from "../projects/evidence/clues.ts";
import { compareNumbers } from "../releases/identity.ts";
import type { PackageRelease } from "./package_releases.ts";

interface TagVersion {
  /** What comes before the number, less a `v`: in a repository of several packages, the package's name. */
  prefix: string;
  /** Two or three. */
  numbers: number[];
  suffix: string;
}

export function parseTag(tag: string): TagVersion | undefined {
  const [, prefix = "", number, suffix = ""] = /^(.*?)v?(\d{1,9}\.\d{1,9}(?:\.\d{1,9})?)(?![\d.])([^+]*)/i.exec(tag) ??
    [];
  return number === undefined ? undefined : { prefix, numbers: number.split(".").map(Number), suffix };
}

function compareTags(a: TagVersion, b: TagVersion): number {
  const spell = ({ numbers: [major, minor, patch = 0], suffix }: TagVersion): string =>
    `${major}.${minor}.${patch}${suffix.replace(/^[^-]/, "-$&")}`;
  return compareNumbers(spell(a), spell(b));
}

/** The releases whose tags are versions, highest first. */
export function highestFirst(releases: PackageRelease[]): (PackageRelease & { version: TagVersion })[] {
  return releases.flatMap((release) => {
    const version = parseTag(release.tag);
    return version ? [{ ...release, version, prerelease: release.prerelease || version.suffix !== "" }] : [];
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
export type PackageTarget = { tag: string } & ({ url: string } | { unclear: string });

/** Either is undefined if nothing is newer. */
export interface PackageTargets {
  compatible?: PackageTarget;
  latest?: PackageTarget;
}

export function chooseTargets(url: PackageUrl, tag: string, releases: PackageRelease[]): PackageTargets {
  const current = parseTag(tag);
  if (!current) return {};
  const own = releases.find((release) => release.tag === tag);
  const isOnPrerelease = current.suffix !== "" || own?.prerelease === true;
  const hasTwins = own !== undefined && candidatesIn(own, url).length > 1;
  const newer = highestFirst(releases).filter((release) =>
    release.version.prefix === current.prefix && compareTags(release.version, current) > 0 &&
    (isOnPrerelease || !release.prerelease) && candidatesIn(release, url).length > 0
  );
  // To the compiler, an address without all three numbers has no version, and so is compatible with no other.
  const line = ({ numbers }: TagVersion): string | undefined =>
    numbers.length === 3 ? compatibilityLine(numbers) : undefined;
  const compatible = newer.find(({ version }) => line(current) !== undefined && line(version) === line(current));

  function target(release: PackageRelease | undefined): PackageTarget | undefined {
    if (!release) return undefined;
    const [bundle, second] = candidatesIn(release, url);
    if (bundle && !second && !hasTwins) {
      return { tag: release.tag, url: bundle.address + url.text.slice(url.address.length) };
    }
    return {
      tag: release.tag,
      unclear: `${second ? release.tag : tag} holds several bundles, and their names do not say which is which`,
    };
  }
  return { compatible: target(compatible), latest: target(newer[0]) };
}

/** The bundles of a release that could be this package. One with another name is another package. */
function candidatesIn(release: PackageRelease, url: PackageUrl): PackageUrl[] {
  const bundles = bundlesFor(release, urlGeneration(url), url.format);
  const name = bundleName(url);
  const named = bundles.filter((bundle) => bundleName(bundle) === name);
  if (named.length > 0) return named;
  return name === "" || bundles.some((bundle) => bundleName(bundle) === "") ? bundles : [];
}
