/** Reads a repository's list of releases from the API page by page, and detects a relay that cannot page. */
import { isRecord } from "../../system/base/json.ts";
import { splitLogin } from "../../system/base/passwords.ts";
import type { Host } from "../../system/host/host.ts";
import { NetworkError } from "../../system/net/errors.ts";
import { PUBLIC_API } from "../../system/net/github_hosts.ts";
import { type ApiOptions, requestApi } from "./github.ts";
import type { GitHubApi } from "./github_apis.ts";

export const PAGE_SIZE = 100;
/** How many releases GitHub sends when the request reaches it without a query string. */
export const DEFAULT_PAGE_SIZE = 30;

export interface ListPage {
  items: unknown[];
  isLast: boolean;
}

/** The API answered 404, or with something other than a list. */
export class NoListError extends NetworkError {}

/** The API's relay removes query strings, as Nexus does by default, so every request gets the first page. */
export class DroppedQueryError extends NetworkError {
  constructor(api: GitHubApi) {
    super(`${api.url} ignores the query string, so it lists only the first ${DEFAULT_PAGE_SIZE} releases`, {
      hints: ["configure the relay to forward query strings (`?per_page=…&page=…`); Nexus drops them by default"],
    });
  }
}

/** Requests each page only when the caller asks for it. */
export async function* listReleasePages(
  host: Host,
  api: GitHubApi,
  { repository, ...options }: ApiOptions & { repository: string },
): AsyncGenerator<ListPage> {
  const earlierTags = new Set<unknown>();
  let url: string | undefined = `${api.url}/repos/${repository}/releases?per_page=${PAGE_SIZE}`;
  while (url !== undefined) {
    const page = await requestApi(host, api, url, options);
    if (!Array.isArray(page?.json)) {
      throw new NoListError(`${url} is not a list of releases`, { hints: [wrongApiHint(api)] });
    }
    const items: unknown[] = page.json;
    const tags = items.map((item) => isRecord(item) ? item.tag_name : undefined);
    // A short page can repeat earlier releases legitimately, if one was published between the two requests.
    if (tags.length >= DEFAULT_PAGE_SIZE && tags.every((tag) => earlierTags.has(tag))) throw new DroppedQueryError(api);
    for (const tag of tags) earlierTags.add(tag);
    url = page.link === undefined ? guessNextPage(api, url, items.length) : linkedPage(api, url, page.link);
    yield { items, isLast: url === undefined };
  }
}

/** The hint for an API that does not list Roc's releases. */
export function wrongApiHint({ url, isConfigured, isRelayed }: GitHubApi): string {
  return isRelayed && !isConfigured
    ? `the mirror has no releases.json, so it is taken for a relay, which has to serve ${PUBLIC_API} at ${url}`
    : "check the github-api setting: rocup config";
}

/**
 * Returns the URL of a list's next page, from the `Link` header. Behind a relay that header still points at GitHub,
 * so its query string is applied to the URL that was requested.
 */
function linkedPage(api: GitHubApi, url: string, header: string): string | undefined {
  const link = /<([^<>]*)>\s*;\s*rel="?next"?/.exec(header)?.[1];
  const next = link === undefined ? null : URL.parse(splitLogin(link).url, url);
  if (!next) return undefined;
  return next.href.startsWith(new URL(`${api.url}/`).href) ? next.href : new URL(next.search, url).href;
}

/**
 * A relay may drop the `Link` header, so a full page can have a successor. A page of the default size may be full too,
 * if the relay dropped `per_page`. Only the next page tells that apart from a list of exactly that length.
 */
function guessNextPage(api: GitHubApi, url: string, length: number): string | undefined {
  const mayBeFull = length === PAGE_SIZE || (length === DEFAULT_PAGE_SIZE && api.url !== PUBLIC_API);
  if (!mayBeFull) return undefined;
  const next = new URL(url);
  next.searchParams.set("page", String(Number(next.searchParams.get("page") ?? 1) + 1));
  return next.href;
}
