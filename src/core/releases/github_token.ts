/** Which token goes to GitHub's API. It is only ever held in memory. */
import { repositoryTop } from "../../system/host/files/repository.ts";
import { type Host, perHost } from "../../system/host/host.ts";
import { findProgram, trustedPath } from "../../system/host/search_path.ts";
import { type Environment, variable } from "../../system/host/variables.ts";
import { mayBeRelay } from "../../system/net/relay.ts";

export interface Token {
  value: string;
  /** Completes "the token": "in GITHUB_TOKEN". */
  source: string;
  /** How to replace it. */
  renew: string;
}

/** gh returns the token in these variables for any host outside github.com and ghe.com, even one that it does not know. */
const ENTERPRISE_VARIABLES = ["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"] as const;

const fromGh = perHost((): { asked?: Promise<Token | undefined>; token?: Token } => ({}));

/** The one in a variable, or the one that `gh` has already given. */
export function knownToken(host: Host): Token | undefined {
  for (const name of ["GITHUB_TOKEN", "GH_TOKEN"] as const) {
    const value = variable(host.env, name)?.trim();
    if (value) return { value, source: `in ${name}`, renew: `renew or unset ${name}` };
  }
  return fromGh(host).token;
}

/** For after a refusal, since `gh` is slow to start, and can make the system ask to unlock its keyring. */
export async function findToken(host: Host): Promise<Token | undefined> {
  const known = knownToken(host);
  if (known) return known;
  const gh = fromGh(host);
  gh.asked ??= askGh(host);
  gh.token = await gh.asked;
  return gh.token;
}

async function askGh(host: Host): Promise<Token | undefined> {
  // A home folder that is a repository of dotfiles is the user's own.
  const top = repositoryTop(host.cwd);
  const PATH = trustedPath(host, top === host.folders.home ? undefined : top);
  const gh = findProgram({ ...host, env: { PATH } }, "gh");
  if (gh === undefined) return undefined;
  // Naming the API's host keeps the token of one GitHub from going to another, or to a relay.
  const api = new URL(host.settings.values["github-api"]);
  const hostname = api.host.replace(/^api\.(?=github\.com$|.*\.ghe\.com$)/, "");
  host.log.detail(`asking gh for its token for ${hostname}`);
  const { failure, stdout } = await host.capture(
    [gh, "auth", "token", "--hostname", hostname],
    environmentForGh(host, api),
  );
  const value = stdout.trim();
  if (failure !== undefined || !/^[!-~]+$/.test(value)) return undefined;
  // Logging in again would not replace a token that gh took from a variable.
  const name = ENTERPRISE_VARIABLES.find((each) => variable(host.env, each)?.trim() === value);
  if (name) return { value, source: `in ${name}`, renew: `renew or unset ${name}` };
  return { value, source: "from `gh auth token`", renew: "log in again: gh auth login" };
}

/** Hides the enterprise variables from gh unless the API is GitHub Enterprise Server's, so that no relay gets them. */
function environmentForGh(host: Host, api: URL): Environment {
  if (/\/api\/v3\/?$/.test(api.pathname)) return host.env;
  // Windows ignores the case of a variable's name.
  const isHidden = (name: string): boolean => ENTERPRISE_VARIABLES.some((each) => each === name.toUpperCase());
  return Object.fromEntries(Object.entries(host.env).filter(([name]) => !isHidden(name)));
}

/** For a repository that GitHub denies having. */
export function privateRepositoryHints(host: Host, repository: string): string[] {
  const token = knownToken(host);
  if (!token && mayBeRelay(host)) return [`${repository} may be private: set GITHUB_TOKEN to a token that can read it`];
  if (!token) {
    return [`${repository} may be private: set GITHUB_TOKEN to a token that can read it, or run \`gh auth login\``];
  }
  const inActions = "a workflow's own token reads only its own repository: give the action another as `token`";
  return [
    `if ${repository} is private, the token ${token.source} cannot read it: set GITHUB_TOKEN to one that may read its contents`,
    ...variable(host.env, "GITHUB_ACTIONS") ? [inActions] : [],
  ];
}
