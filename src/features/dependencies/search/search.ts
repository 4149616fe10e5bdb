/**
 * `rocup search`: finds packages in a curated list, and otherwise through GitHub's search.
 *
 * Roc has no registry, so all of this is other people's text. It is only ever shown. rocup never picks a package from
 * it, because whoever edits the list would then choose what code the user gets.
 */
import type { Context } from "../../../core/cache/context.ts";
import { parseRepositoryUrl, type RepositoryAddress } from "../../../core/packages/github_address.ts";
import { requestApi } from "../../../core/releases/github.ts";
import { githubApis } from "../../../core/releases/github_apis.ts";
import { releaseSource } from "../../../core/releases/source.ts";
import { failedTo, RocupError } from "../../../system/base/errors.ts";
import { isRecord } from "../../../system/base/json.ts";
import { readPackageList } from "./package_list.ts";
import { type ListEntry, type PackageKind, toOneLine } from "./parse_list.ts";

export interface SearchResult {
  /** `OWNER/REPO` on GitHub. For any other host, it starts with the host's name. */
  repository: string;
  kind: PackageKind | null;
  description: string;
  url: string;
  /** What `rocup add` takes. Undefined if the link leads to another host, or into a folder of a repository. */
  source?: string;
}

export interface SearchResults {
  /** Where the results come from. With no results, the last place that was searched. */
  origin: "list" | "github";
  results: SearchResult[];
  /** False if the list could not be read. */
  hasSearchedList: boolean;
}

const MAX_GITHUB_RESULTS = 20;

export async function searchPackages(context: Context, words: string[]): Promise<SearchResults> {
  const terms = words.flatMap((word) => word.split(/\s+/)).filter(Boolean);
  const listed = await searchList(context, terms).catch((error) => failedTo("read the list of packages", error));
  if (Array.isArray(listed) && listed.length > 0) return { origin: "list", results: listed, hasSearchedList: true };

  const found = await searchGitHub(context, terms).catch((error) => failedTo("search GitHub", error));
  if (listed instanceof RocupError && !Array.isArray(found)) {
    if (found) listed.details.push(found.message);
    throw listed;
  }
  for (const problem of [listed, found]) if (problem instanceof RocupError) context.log.warn(problem.message, problem);
  const hasSearchedList = Array.isArray(listed);
  return {
    origin: Array.isArray(found) ? "github" : "list",
    results: Array.isArray(found) ? found : [],
    hasSearchedList,
  };
}

/** Every term has to occur in the name or the description. Matches in the name come first. */
export async function searchList(context: Context, terms: string[]): Promise<SearchResult[]> {
  const hasAll = (text: string): boolean => terms.every((term) => text.toLowerCase().includes(term.toLowerCase()));
  return (await readPackageList(context))
    .map((entry) => ({ label: entry.label, result: describeEntry(context, entry) }))
    .filter(({ label, result }) => hasAll(`${result.repository} ${label} ${result.description}`))
    .sort((a, b) => Number(hasAll(b.result.repository)) - Number(hasAll(a.result.repository)))
    .map(({ result }) => result);
}

function describeEntry(context: Context, { url, kind, description }: ListEntry): SearchResult {
  const link = parseRepositoryUrl(url, context.settings.values["github-api"]);
  if (link) {
    return {
      repository: link.repository,
      kind,
      description,
      url,
      source: link.isTop ? sourceOf(context, link) : undefined,
    };
  }
  const { host, pathname } = new URL(url);
  return { repository: [host, ...pathname.split("/").filter(Boolean).slice(0, 2)].join("/"), kind, description, url };
}

/** With an Enterprise server set, a bare `OWNER/REPO` would mean that server's repository of the same name. */
function sourceOf(context: Context, { server, repository }: RepositoryAddress): string {
  return server === "public" && githubApis(context).enterprise ? `github.com/${repository}` : repository;
}

/** Undefined if the settings allow no request to GitHub. */
async function searchGitHub(context: Context, terms: string[]): Promise<SearchResult[] | undefined> {
  if (context.settings.values.offline) return undefined;
  const source = await releaseSource(context);
  if (source.kind === "mirror") return undefined;
  const api = source.apis.public;
  const query = new URLSearchParams({ q: [...terms, "language:Roc"].join(" "), per_page: `${MAX_GITHUB_RESULTS}` });
  const json = (await requestApi(context, api, `${api.url}/search/repositories?${query}`))?.json;
  if (!isRecord(json) || !Array.isArray(json.items)) {
    throw new RocupError(`${api.url} does not offer a search`, {
      hints: ["if it is a relay, let it pass /search/ too"],
    });
  }
  return json.items.filter(isRecord).slice(0, MAX_GITHUB_RESULTS).flatMap(({ full_name, description }) => {
    const url = `https://github.com/${full_name}`;
    const link = parseRepositoryUrl(url);
    if (!link || link.repository !== full_name) return [];
    const text = typeof description === "string" ? toOneLine(description) : "";
    return [{ repository: link.repository, kind: null, description: text, url, source: sourceOf(context, link) }];
  });
}

export function listName({ settings }: Context): string {
  return settings.values["package-index"] === null ? "roc-awesome" : "your package-index";
}
