/** Which compilers are published: asks the mirror, or GitHub with as few requests as will do. */
import { DAY } from "../../system/base/units.ts";
import { NetworkError, OfflineError } from "../../system/net/errors.ts";
import type { Context } from "../cache/context.ts";
import { QuotaError, requestApi } from "./github.ts";
import type { GitHubApi } from "./github_apis.ts";
import { isSafeBuild } from "./identity.ts";
import { LIST_LIMIT } from "./list_end.ts";
import { mergeReleases, parseReleases, type Release } from "./release.ts";
import { DroppedQueryError, listReleasePages } from "./release_list.ts";
import { type PageQuery, readReleasePages } from "./release_pages.ts";
import { readSeen, type Repository, type Seen, writeSeen } from "./seen_releases.ts";
import { releaseSource } from "./source.ts";

/** Far beyond any real list; it ends a server whose pages lead in a circle. */
const MAX_PAGES = 200;

/** No more nightlies of a day appear this long after it began: that covers time zones, and one published late. */
export const SETTLES_AFTER = 2 * DAY;

export interface ReleaseQuery {
  repository: Repository;
  /** It is about the nightlies' `-safe` twins, in place of the plain builds. */
  safe?: boolean;
  /** Single requests that may answer it, such as `latest` or `tags/0.1.0`; the list is the last resort. */
  shortcuts?: string[];
  /** Pages that may answer it when the API's quota is spent. */
  pages?: PageQuery;
  /** Whether these releases are enough, so that no more need be asked for. */
  isSatisfied?(releases: Release[]): boolean;
  /** What was seen before may answer it, with no request at all. */
  trustSeen?: boolean;
  /** A whole list read after this day answers it, since the past does not change. */
  settledAfter?: string;
  /** Whether a list that an error cut off is still of use. */
  isUsable?(releases: Release[]): boolean;
}

/** How much of the list was read: all that there is, all that GitHub will list, or only what the query needed. */
type Extent = "whole" | "to the limit" | "part";

/** Returns at least the releases that answer the query, if any do. */
export async function findReleases(context: Context, query: ReleaseQuery): Promise<Release[]> {
  const source = await releaseSource(context);
  const releases = source.kind === "mirror"
    ? findInMirror(context, await source.readIndex(), query)
    : await findOnGitHub(context, source.apis.public, query);
  return releases.filter((release) => belongs(release, query) && isSafeBuild(release) === (query.safe ?? false));
}

function belongs({ kind }: Release, { repository }: ReleaseQuery): boolean {
  return (kind === "nightly") === (repository === "nightlies");
}

function findInMirror(context: Context, index: Release[], query: ReleaseQuery): Release[] {
  const releases = index.filter((release) => belongs(release, query));
  if (query.repository === "nightlies") writeSeen(context, "nightlies", { releases, listedAt: 0 });
  return releases;
}

async function findOnGitHub(context: Context, api: GitHubApi, query: ReleaseQuery): Promise<Release[]> {
  const seen = readSeen(context, query.repository);
  const settled = seen.listedAt > Date.parse(query.settledAfter ?? "") / 1000 + SETTLES_AFTER;
  if (settled || (query.trustSeen && query.isSatisfied?.(seen.releases))) return seen.releases;
  const isUsable = (releases: Release[]): boolean =>
    (query.isUsable ?? query.isSatisfied)?.(releases) ?? releases.length > 0;
  if (context.settings.values.offline) {
    if (!isUsable(seen.releases)) throw new OfflineError(context, "the list of published compilers is needed");
    context.log.note(`Offline: using the releases of roc-lang/${query.repository} seen so far`);
    return seen.releases;
  }

  const fresh: Release[] = [];
  try {
    const extent = await listFromGitHub(context, api, query, (json) => {
      fresh.push(...parseReleases(json).filter((release) => belongs(release, query)));
      return fresh;
    });
    writeSeen(context, query.repository, updateSeen(seen, { fresh, extent, now: context.now() }));
    return mergeReleases(fresh);
  } catch (error) {
    if (!(error instanceof NetworkError)) throw error;
    const known = mergeReleases(seen.releases, fresh);
    if (fresh.length > 0) writeSeen(context, query.repository, { ...seen, releases: known });
    // If a setting names the server that answers for github.com, never fall back to github.com itself.
    const fromPages = error instanceof QuotaError && !api.isConfigured && !api.isRelayed && query.pages &&
      await readReleasePages(context, query.repository, query.pages);
    if (fromPages && isUsable([fromPages])) {
      context.log.note(`${error.message}; using the release's page on github.com`);
      return mergeReleases(known, [fromPages]);
    }
    if (!(error instanceof QuotaError ? isUsable(known) : fresh.length > 0 && isUsable(fresh))) throw error;
    const missing = error instanceof DroppedQueryError ? "others" : "newer ones";
    context.log.warn(`${error.message}; using the releases seen so far, so ${missing} may be missing`, error);
    return known;
  }
}

function updateSeen(seen: Seen, { fresh, extent, now }: { fresh: Release[]; extent: Extent; now: number }): Seen {
  if (extent === "part") return { ...seen, releases: mergeReleases(seen.releases, fresh) };
  const endsAt = extent === "whole" ? undefined : fresh.map(({ date }) => date).sort()[0];
  return { releases: mergeReleases(fresh), listedAt: now, endsAt };
}

/** Hands each answer to `collect`. */
async function listFromGitHub(
  context: Context,
  api: GitHubApi,
  query: ReleaseQuery,
  collect: (json: unknown) => Release[],
): Promise<Extent> {
  const repository = `roc-lang/${query.repository}`;
  for (const shortcut of query.shortcuts ?? []) {
    const page = await requestApi(context, api, `${api.url}/repos/${repository}/releases/${shortcut}`);
    const releases = collect([page?.json]);
    if (query.isSatisfied?.(releases)) return "part";
  }
  let listed = 0;
  let pages = 0;
  try {
    for await (const { items, isLast } of listReleasePages(context, api, { repository })) {
      listed += items.length;
      pages++;
      const releases = collect(items);
      if (!isLast && (pages === MAX_PAGES || (query.trustSeen && query.isSatisfied?.(releases)))) return "part";
    }
  } catch (error) {
    if (listed >= LIST_LIMIT && isRefusedPage(error)) return "to the limit";
    throw error;
  }
  return listed === LIST_LIMIT ? "to the limit" : "whole";
}

/** GitHub may link to a page past its limit, and has answered for that page with 422 and with 500. */
function isRefusedPage(error: unknown): boolean {
  return error instanceof NetworkError && (error.status === 422 || error.status === 500);
}
