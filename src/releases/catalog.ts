/** Which compilers are published: asks the mirror, or GitHub with as few requests as will do. */
import { RocupError } from "../base/errors.ts";
import { isRecord } from "../base/json.ts";
import { DAY } from "../base/units.ts";
import type { Context } from "../cache/context.ts";
import { parseJsonDocument, readDocument } from "../net/document.ts";
import { NetworkError, OfflineError } from "../net/http.ts";
import { describeLocation, inMirror } from "../net/location.ts";
import { QuotaError, requestApi } from "./github.ts";
import { mergeReleases, parseReleases, type Release } from "./release.ts";
import { readSeen, type Repository, writeSeen } from "./seen_releases.ts";

export const MIRROR_INDEX = "releases.json";

/** Far beyond any real list; it ends a server whose pages lead in a circle. */
const MOST_PAGES = 200;

export interface ReleaseQuery {
  repository: Repository;
  /** Single requests that may answer it, such as `latest` or `tags/0.1.0`; the list is the last resort. */
  shortcuts?: string[];
  /** Whether these releases are enough, so that no more need be asked for. */
  isSatisfied?(releases: Release[]): boolean;
  /** What was seen before may answer it, with no request at all. */
  trustSeen?: boolean;
  /** A whole list read after this day answers it, since the past does not change. */
  settledAfter?: string;
  /** Whether a list that an error cut off is still of use. */
  isUsable?(releases: Release[]): boolean;
}

/** Returns at least the releases that answer the query, if any do. */
export async function findReleases(context: Context, query: ReleaseQuery): Promise<Release[]> {
  const { mirror, offline } = context.settings.values;
  const belongs = ({ kind }: Release): boolean => (kind === "nightly") === (query.repository === "nightlies");
  if (mirror !== null) return (await readMirrorIndex(context, mirror)).filter(belongs);

  const seen = readSeen(context, query.repository);
  // Two days cover time zones, and a nightly that was published late.
  const settled = seen.listedAt > Date.parse(query.settledAfter ?? "") / 1000 + 2 * DAY;
  if (settled || (query.trustSeen && query.isSatisfied?.(seen.releases))) return seen.releases;
  const isUsable = (releases: Release[]): boolean =>
    (query.isUsable ?? query.isSatisfied)?.(releases) ?? releases.length > 0;
  if (offline) {
    if (!isUsable(seen.releases)) throw new OfflineError(context, "the list of published compilers is needed");
    context.log.note(`Offline: going by the releases of roc-lang/${query.repository} seen so far`);
    return seen.releases;
  }

  const fresh: Release[] = [];
  try {
    const whole = await listFromGitHub(context, query, (json) => {
      fresh.push(...parseReleases(json).filter(belongs));
      return fresh;
    });
    const releases = mergeReleases(whole ? [] : seen.releases, fresh);
    writeSeen(context, query.repository, { releases, listedAt: whole ? context.now() : seen.listedAt });
    return mergeReleases(fresh);
  } catch (error) {
    if (!(error instanceof NetworkError)) throw error;
    const known = mergeReleases(seen.releases, fresh);
    if (fresh.length > 0) writeSeen(context, query.repository, { ...seen, releases: known });
    if (!(error instanceof QuotaError ? isUsable(known) : fresh.length > 0 && isUsable(fresh))) throw error;
    context.log.warn(`${error.message}; going by the releases seen so far, so newer ones may be missing`, error);
    return known;
  }
}

/** Hands each answer to `collect`, and returns whether it read the whole list. */
async function listFromGitHub(
  context: Context,
  query: ReleaseQuery,
  collect: (json: unknown) => Release[],
): Promise<boolean> {
  const base = `${context.settings.values["github-api"]}/repos/roc-lang/${query.repository}/releases`;
  for (const shortcut of query.shortcuts ?? []) {
    const releases = collect([(await requestApi(context, `${base}/${shortcut}`))?.json]);
    if (query.isSatisfied?.(releases)) return false;
  }
  let url: string | undefined = `${base}?per_page=100`;
  for (let pages = 0; url !== undefined && pages < MOST_PAGES; pages++) {
    const page = await requestApi(context, url);
    if (!Array.isArray(page?.json)) {
      throw new NetworkError(`${url} is not a list of releases`, {
        hints: ["check the github-api setting: rocup config"],
      });
    }
    const releases = collect(page.json);
    url = page.next;
    if (url !== undefined && query.trustSeen && query.isSatisfied?.(releases)) return false;
  }
  return url === undefined;
}

async function readMirrorIndex(context: Context, mirror: string): Promise<Release[]> {
  const location = inMirror(mirror, [MIRROR_INDEX]);
  return parseMirrorIndex(describeLocation(location), await readDocument(context, location));
}

export function parseMirrorIndex(address: string, text: string): Release[] {
  const json = parseJsonDocument(address, text);
  if (isRecord(json) && Array.isArray(json.releases)) return parseReleases(json.releases);
  throw new RocupError(`${address} is not a mirror's list of releases`, {
    hints: ["write the mirror with `rocup mirror FOLDER --roc VERSION`"],
  });
}
