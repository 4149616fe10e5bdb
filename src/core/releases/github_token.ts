/** Finds the token for one of GitHub's APIs. A token is only ever held in memory. */
import { repositoryTop } from "../../system/host/files/repository.ts";
import { type Host, perHost } from "../../system/host/host.ts";
import { findProgram, trustedPath } from "../../system/host/search_path.ts";
import { type Environment, type Variable, variable } from "../../system/host/variables.ts";
import { enterpriseOf } from "../../system/net/github_hosts.ts";
import { type GitHubApi, TOKEN_VARIABLES } from "./github_apis.ts";

export interface Token {
  value: string;
  /** Where the token came from, in words that follow "the token", such as "in GITHUB_TOKEN". */
  source: string;
  /** A hint that says how to replace the token. */
  renew: string;
}

/** The tokens that `gh` has returned, keyed by host. */
const ghAnswers = perHost(() => new Map<string, { asked: Promise<Token | undefined>; token?: Token }>());

/** The token in a variable, or the one that `gh` has already returned. */
export function knownToken(host: Host, api: GitHubApi): Token | undefined {
  for (const name of api.tokenVariables) {
    const value = variable(host.env, name)?.trim();
    if (value) return { value, source: `in ${name}`, renew: `renew or unset ${name}` };
  }
  return ghAnswers(host).get(api.ghHost)?.token;
}

/** Call this only after a refusal: `gh` is slow to start, and can make the system ask to unlock its keyring. */
export async function findToken(host: Host, api: GitHubApi): Promise<Token | undefined> {
  const known = knownToken(host, api);
  if (known) return known;
  const answer = ghAnswers(host).get(api.ghHost) ?? { asked: askGh(host, api) };
  ghAnswers(host).set(api.ghHost, answer);
  answer.token = await answer.asked;
  return answer.token;
}

async function askGh(host: Host, api: GitHubApi): Promise<Token | undefined> {
  // A home folder that is a git repository, as for dotfiles, is the user's own and not a cloned project.
  const top = repositoryTop(host.cwd);
  const PATH = trustedPath(host, top === host.folders.home ? undefined : top);
  const gh = findProgram({ ...host, env: { PATH } }, "gh");
  if (gh === undefined) return undefined;
  host.log.detail(`asking gh for its token for ${api.ghHost}`);
  const command = [gh, "auth", "token", "--hostname", api.ghHost];
  const { failure, stdout } = await host.capture(command, withoutTokens(host.env));
  const value = stdout.trim();
  if (failure !== undefined || !/^[!-~]+$/.test(value)) return undefined;
  return { value, source: "from `gh auth token`", renew: `log in again: ${ghLogin(api)}` };
}

/**
 * gh prefers these variables to the token that it has stored for a host. It would return an Enterprise token in
 * GITHUB_TOKEN for github.com, and the one in GH_ENTERPRISE_TOKEN for a relay.
 */
function withoutTokens(env: Environment): Environment {
  // Windows ignores the case of a variable's name.
  const isToken = (name: string): boolean => TOKEN_VARIABLES.some((each) => each === name.toUpperCase());
  return Object.fromEntries(Object.entries(env).filter(([name]) => !isToken(name)));
}

function ghLogin({ url, ghHost, tokenVariables }: GitHubApi): string {
  const hasTwoHosts = enterpriseOf(url) !== undefined || tokenVariables.length === 0;
  return hasTwoHosts ? `gh auth login --hostname ${ghHost}` : "gh auth login";
}

/** Says how to give this API a token. `wanted` describes the token, as in "a token that can read it". */
export function supplyTokenHint(host: Host, api: GitHubApi, wanted: string): string {
  if (api.tokenVariables.length === 0) {
    const how = api.isRelayed ? `give the relay ${wanted}` : `run \`${ghLogin(api)}\``;
    return `${how} (GITHUB_TOKEN goes only to the GitHub Enterprise server)`;
  }
  // Setting a variable that ranks below the one in use would change nothing.
  const inUse = api.tokenVariables.find((name) => variable(host.env, name)?.trim());
  const name: Variable = inUse === undefined || inUse === "GH_TOKEN" ? "GITHUB_TOKEN" : inUse;
  return `set ${name} to ${wanted}`;
}

/** Hints for a repository that the API denies having, or for which it demands credentials. */
export function privateRepositoryHints(host: Host, api: GitHubApi, repository: string): string[] {
  const token = knownToken(host, api);
  if (!token) {
    const orGh = api.isRelayed || api.tokenVariables.length === 0 ? "" : `, or run \`${ghLogin(api)}\``;
    return [`${repository} may be private: ${supplyTokenHint(host, api, "a token that can read it")}${orGh}`];
  }
  const fix = supplyTokenHint(host, api, "one that may read its contents");
  const inActions = "a workflow's own token reads only its own repository: give the action another as `token`";
  return [
    `if ${repository} is private, the token ${token.source} cannot read it: ${fix}`,
    ...variable(host.env, "GITHUB_ACTIONS") && api.tokenVariables.length > 0 ? [inActions] : [],
  ];
}
