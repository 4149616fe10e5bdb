/** Package addresses that are files of a GitHub release, as nearly all are. */
import { percentDecode } from "../../system/host/codecs.ts";
import { enterpriseOf } from "../../system/net/github_hosts.ts";
import type { GitHubServer } from "../releases/github_apis.ts";

export interface RepositoryAddress {
  server: GitHubServer;
  /** `OWNER/REPO`. The same name can be a different repository on each server. */
  repository: string;
}

export interface ReleaseAddress extends RepositoryAddress {
  tag: string;
}

const RELEASE_FILE = /^https?:\/\/([^/]+)\/([\w.-]+\/[\w.-]+)\/releases\/download\/([^?#]+)\/[^/?#]+(#.*)?$/;

/** `api` is the github-api setting, which can make one more host count as GitHub. */
export function parseReleaseAddress(address: string, api = ""): ReleaseAddress | undefined {
  const [, host = "", repository, tag] = RELEASE_FILE.exec(address) ?? [];
  const server = serverOf(host.toLowerCase(), api);
  // A name such as `..` would turn the request into one for a different API path.
  const climbs = /(^|\/)\.\.?(\/|$)/.test(`${repository}/${percentDecode(tag ?? "")}`);
  return server && repository && tag && !climbs
    ? { server, repository, tag: tag.includes("%") ? percentDecode(tag) : tag }
    : undefined;
}

const REPOSITORY_PAGE = /^https?:\/\/(?:www\.)?([^/]+)\/(\w[\w-]*\/[\w.-]*?\w[\w.-]*?)(?:\.git)?(\/[^?#]*)?([?#].*)?$/;

/**
 * Matches the URL paths that refer to a repository as a whole: its releases, its README or the top folder of a branch.
 */
const WHOLE_REPOSITORY = /^(\/releases(\/.*)?|\/tree\/[^/]+|\/blob\/[^/]+\/README\.md)?\/?$/i;

/** Pages of GitHub itself whose URLs have the form of a repository's. */
const NOT_AN_OWNER = /^(topics|orgs|users|sponsors|marketplace|collections|apps)\//i;

/** Reads a link to a repository on GitHub. `isTop` is false for a link to one of its folders or files. */
export function parseRepositoryUrl(url: string, api = ""): (RepositoryAddress & { isTop: boolean }) | undefined {
  const [, host = "", repository, rest = ""] = REPOSITORY_PAGE.exec(url) ?? [];
  const server = serverOf(host.toLowerCase(), api);
  return server && repository && !NOT_AN_OWNER.test(repository)
    ? { server, repository, isTop: WHOLE_REPOSITORY.test(rest) }
    : undefined;
}

/** The `OWNER/REPO` in a package's URL, on GitHub or on any other server whose URLs start in the same way. */
export function repositoryInUrl(address: string): string | undefined {
  return /^https?:\/\/[^/]+\/([\w.-]+\/[\w.-]+)\//.exec(address)?.[1];
}

function serverOf(host: string, api: string): GitHubServer | undefined {
  if (host === "github.com") return "public";
  const enterprise = enterpriseOf(api);
  if (enterprise) return host === enterprise.host ? "enterprise" : undefined;
  // A server that stands in for github.com may serve the files from its API's host.
  return host === URL.parse(api)?.host ? "public" : undefined;
}
