/** The GitHub APIs that the settings describe, and which credentials each may receive. */
import type { Host } from "../../system/host/host.ts";
import type { Variable } from "../../system/host/variables.ts";
import { enterpriseOf, PUBLIC_API } from "../../system/net/github_hosts.ts";

export interface GitHubApi {
  url: string;
  /** The credentials from the URL in the setting. They are sent when there is no token. */
  authorization?: string;
  /** The variables whose token may be sent to this API. The first that is set wins. */
  tokenVariables: readonly Variable[];
  /** The host for which `gh` is asked for a token. A relay has its own, so it never gets gh's token for github.com. */
  ghHost: string;
  /** Whether the `github-api` setting names this API. */
  isConfigured: boolean;
  isRelayed: boolean;
}

export interface GitHubApis {
  /** Answers for the repositories on github.com, which include the compilers. */
  public: GitHubApi;
  /** Answers for the repositories on its own host. */
  enterprise?: GitHubApi;
}

export type GitHubServer = keyof GitHubApis;

const GENERAL_VARIABLES = ["GITHUB_TOKEN", "GH_TOKEN"] as const;
export const TOKEN_VARIABLES = ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN", ...GENERAL_VARIABLES] as const;

/** Makes no request. Call `releaseSource` before asking one of these, because a mirror rules them all out. */
export function githubApis({ settings: { values, origins, logins } }: Host): GitHubApis {
  const { mirror, "github-api": url } = values;
  const isRelayed = mirror !== null;
  const configured: GitHubApi = {
    url,
    authorization: logins["github-api"],
    tokenVariables: GENERAL_VARIABLES,
    ghHost: ghHostOf(url),
    isConfigured: origins["github-api"].source !== "default",
    isRelayed,
  };
  const enterprise = enterpriseOf(url);
  if (!enterprise) return { public: configured };

  // With a mirror set rocup never contacts github.com directly, so its API has to come through the relay too.
  const publicUrl = isRelayed ? `${mirror}/api.github.com` : PUBLIC_API;
  return {
    public: {
      url: publicUrl,
      authorization: isRelayed ? logins.mirror : undefined,
      // GITHUB_TOKEN may hold the Enterprise token, as it does in a workflow that runs there.
      tokenVariables: [],
      ghHost: ghHostOf(publicUrl),
      isConfigured: false,
      isRelayed,
    },
    enterprise: {
      ...configured,
      // gh, too, uses the enterprise variables for a self-hosted server and not for ghe.com.
      tokenVariables: enterprise.product === "server" ? TOKEN_VARIABLES : GENERAL_VARIABLES,
      ghHost: enterprise.host,
      isRelayed: false,
    },
  };
}

function ghHostOf(url: string): string {
  return URL.parse(url)?.host.replace(/^api\.(?=github\.com$)/, "") ?? "";
}

/** The API that answers for the repositories on a server. */
export function apiFor(apis: GitHubApis, server: GitHubServer): GitHubApi {
  return apis[server] ?? apis.public;
}
