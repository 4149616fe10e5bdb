/**
 * The releases that GitHub or a mirror has listed. They save requests, stand in when the quota is spent or rocup is
 * offline, and say which commit a day's nightly was.
 */
import { isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { isRecord } from "../../system/base/json.ts";
import { writeAtomically } from "../../system/host/files/atomic.ts";
import { listIfReadable, readJson } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { PUBLIC_API } from "../../system/net/github_hosts.ts";
import type { Context } from "../cache/context.ts";
import { shortName } from "../cache/layout.ts";
import { githubApis } from "./github_apis.ts";
import { rank } from "./identity.ts";
import { parseReleases, type Release, releasesToJson } from "./release.ts";
import type { VersionSpec } from "./version.ts";

export type Repository = "nightlies" | "roc";

export interface Seen {
  releases: Release[];
  /** When the whole list was last read, in seconds since 1970; 0 if it never was. */
  listedAt: number;
  /** Set if that list was as long as GitHub lets one be: the day of the oldest release in it. */
  endsAt?: string;
}

export function readSeen(context: Context, repository: Repository): Seen {
  const { pagingChecked, ...seen } = readSeenFile(seenFile(context, repository));
  // Earlier versions saved the first page as the complete list if a relay dropped the query string. Later lookups added
  // to that list, so its length proves nothing. Its releases are still valid, but the list has to be read again.
  return pagingChecked || listOrigin(context) === PUBLIC_API ? seen : { ...seen, listedAt: 0 };
}

/** The last nightly of a day. A day means the same everywhere, so other sources' lists serve if this one's lacks it. */
export function findSeenNightly(context: Context, day: VersionSpec): Release | undefined {
  const { releaseLists } = context.layout;
  const lists = listIfReadable(releaseLists).filter(({ name }) => name.startsWith("nightlies-"))
    .map(({ name }) => path.join(releaseLists, name));
  for (const file of new Set([seenFile(context, "nightlies"), ...lists.sort()])) {
    const [last] = rank(day, readSeenFile(file).releases);
    if (last) return last;
  }
  return undefined;
}

function readSeenFile(file: string): Seen & { pagingChecked?: boolean } {
  const json = readJson(file);
  if (!isRecord(json)) return { releases: [], listedAt: 0 };
  return {
    releases: parseReleases(json.releases),
    listedAt: typeof json.listedAt === "number" ? json.listedAt : 0,
    endsAt: typeof json.endsAt === "string" ? json.endsAt : undefined,
    pagingChecked: json.pagingChecked === true,
  };
}

export function writeSeen(context: Context, repository: Repository, { releases, ...listing }: Seen): void {
  const text = JSON.stringify({ ...listing, pagingChecked: true, releases: releasesToJson(releases) });
  unless(isUnwritable, () => writeAtomically(seenFile(context, repository), text));
}

function seenFile(context: Context, repository: Repository): string {
  return path.join(context.layout.releaseLists, `${repository}-${shortName(listOrigin(context))}.json`);
}

function listOrigin(context: Context): string {
  return context.settings.values.mirror ?? githubApis(context).public.url;
}
