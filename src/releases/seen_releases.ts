/** rocup's memory of GitHub's answers: it saves requests, and stands in when the quota is spent or rocup is offline. */
import { isUnwritable, unless } from "../base/expected_errors.ts";
import { isRecord } from "../base/json.ts";
import type { Context } from "../cache/context.ts";
import { shortName } from "../cache/layout.ts";
import { writeAtomically } from "../host/files/atomic.ts";
import { readJson } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { parseReleases, type Release, releasesToJson } from "./release.ts";

export type Repository = "nightlies" | "roc";

export interface Seen {
  releases: Release[];
  /** When the whole list was last read, in seconds since 1970; 0 if it never was. */
  listedAt: number;
  /** Set if that list was as long as GitHub lets one be: the day of the oldest release in it. */
  endsAt?: string;
}

export function readSeen(context: Context, repository: Repository): Seen {
  const json = readJson(seenFile(context, repository));
  if (!isRecord(json)) return { releases: [], listedAt: 0 };
  return {
    releases: parseReleases(json.releases),
    listedAt: typeof json.listedAt === "number" ? json.listedAt : 0,
    endsAt: typeof json.endsAt === "string" ? json.endsAt : undefined,
  };
}

export function writeSeen(context: Context, repository: Repository, { releases, ...listing }: Seen): void {
  const text = JSON.stringify({ ...listing, releases: releasesToJson(releases) });
  unless(isUnwritable, () => writeAtomically(seenFile(context, repository), text));
}

function seenFile({ layout, settings }: Context, repository: Repository): string {
  return path.join(layout.releaseLists, `${repository}-${shortName(settings.values["github-api"])}.json`);
}
