/** Which of a project's packages are behind. */
import type { Context } from "../../core/cache/context.ts";
import { parseReleaseAddress, type ReleaseAddress } from "../../core/packages/github_address.ts";
import { isUrl, type PackageUrl, tryParsePackageUrl } from "../../core/packages/url.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { failedTo, type RocupError } from "../../system/base/errors.ts";
import { createLimiter } from "../../system/base/limiter.ts";
import { withoutPassword } from "../../system/base/passwords.ts";
import { compareText } from "../../system/base/units.ts";
import { newerReleases, type PackageTarget, parseTag, whyNotKnownCurrent } from "./choose_release.ts";
import { listPackageReleases } from "./package_releases.ts";

export interface PackageEntry {
  file: string;
  line: number;
  name: string;
}

/** One address, and the entries that hold it. */
export interface PackageStatus extends ReleaseAddress {
  url: PackageUrl;
  /** Highest first. */
  newer: PackageTarget[];
  entries: PackageEntry[];
}

export interface PackageReport {
  behind: PackageStatus[];
  notCheckable: { url: string; why: string; files: string[] }[];
  failures: RocupError[];
}

export interface PackageUse {
  source: string;
  /** Undefined if the compiler would reject the address. */
  url?: PackageUrl;
  release?: ReleaseAddress;
  entries: PackageEntry[];
}

const PARALLEL_REQUESTS = 4;

/** Each address in the project's headers. */
export function packageUses({ settings }: Context, { roots }: Workspace): PackageUse[] {
  const entries = roots.flatMap(({ file, header }) => header.dependencies.map((each) => ({ ...each, file })));
  return [...Map.groupBy(entries, ({ source }) => source)].flatMap(([source, same]) => {
    if (!isUrl(source)) return [];
    const release = parseReleaseAddress(source, settings.values["github-api"]);
    return [{ source, url: tryParsePackageUrl(source), release, entries: same }];
  }).sort((a, b) => compareText(a.source, b.source));
}

/** The names by which a command can refer to a package, in lower case. */
export function namesOf({ release, entries }: PackageUse): string[] {
  const repository = release ? [release.repository, release.repository.split("/")[1] ?? ""] : [];
  return [...repository, ...entries.map(({ name }) => name)].map((name) => name.toLowerCase());
}

/** Asks once for each repository, however many files name it. */
export async function checkPackages(context: Context, uses: PackageUse[]): Promise<PackageReport> {
  const report: PackageReport = { behind: [], notCheckable: [], failures: [] };
  const checkable = uses.flatMap(({ source, url, release, entries }) => {
    if (url && release && parseTag(release.tag)) return [{ ...release, url, entries }];
    const why = !url
      ? "it is not a package address"
      : release
      ? `its tag, ${release.tag}, is not a version`
      : "it is not a GitHub release";
    report.notCheckable.push({ url: url ? source : withoutPassword(source), why, files: filesOf(entries) });
    return [];
  });
  const inTurn = createLimiter(PARALLEL_REQUESTS);
  const repositories = [
    ...Map.groupBy(checkable, ({ server, repository }) => `${server} ${repository.toLowerCase()}`).values(),
  ];
  const statuses = await Promise.all(repositories.map(async (same): Promise<PackageStatus[]> => {
    const { server, repository } = same[0] as ReleaseAddress;
    try {
      const releases = await inTurn(() => listPackageReleases(context, { server, repository }));
      const statuses = same.map((use) => ({ ...use, newer: newerReleases(use.url, use.tag, releases) }));
      for (const { url, tag, newer, entries } of statuses) {
        const why = newer.length === 0 ? whyNotKnownCurrent(url, tag, releases) : undefined;
        if (why) report.notCheckable.push({ url: url.text, why, files: filesOf(entries) });
      }
      return statuses;
    } catch (error) {
      report.failures.push(failedTo(`check ${repository}`, error));
      return [];
    }
  }));
  report.behind = statuses.flat().filter(({ newer }) => newer.length > 0);
  report.notCheckable.sort((a, b) => compareText(a.url, b.url));
  return report;
}

export function filesOf(entries: { file: string }[]): string[] {
  return [...new Set(entries.map(({ file }) => file))];
}
