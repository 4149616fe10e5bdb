/** Requests to GitHub's API, of which an address without a token gets 60 an hour. */
import { isRecord, parseJson } from "../../system/base/json.ts";
import { type Host, perHost } from "../../system/host/host.ts";
import { parseJsonDocument, readBody } from "../../system/net/document.ts";
import { NetworkError } from "../../system/net/errors.ts";
import { enterpriseOf } from "../../system/net/github_hosts.ts";
import { type Reply, request, type RequestOptions } from "../../system/net/http.ts";
import { askedWait, describeWait, GITHUB_DEFAULT_WAIT, respectingPause } from "../../system/net/rate_limit.ts";
import { withRetries } from "../../system/net/retry.ts";
import { statusError } from "../../system/net/status_error.ts";
import type { GitHubApi } from "./github_apis.ts";
import { findToken, knownToken, supplyTokenHint, type Token } from "./github_token.ts";

export interface ApiPage {
  json: unknown;
  /** The `Link` header, which leads to the other pages of a list. */
  link?: string;
}

export interface ApiOptions extends Pick<RequestOptions, "headers" | "decode"> {
  /** A 404 may be how GitHub hides a private repository, and so counts as a refusal. */
  mayBePrivate?: boolean;
}

export class QuotaError extends NetworkError {}

/** No API version is named: GitHub retires each in time, and a copy of rocup in the field has to outlive that. */
const FOR_JSON = { headers: { accept: "application/vnd.github+json" }, decode: true };

/** For each API, where its token has been refused: everywhere, or for one owner's repositories by that owner's policy. */
const refusalsByApi = perHost(() => new Map<string, Set<string>>());
const EVERYWHERE = "*";

function refusalsOf(host: Host, api: GitHubApi): Set<string> {
  const refusals = refusalsByApi(host).get(api.url) ?? new Set();
  refusalsByApi(host).set(api.url, refusals);
  return refusals;
}

/** Whether requests to this API carry credentials that it has not refused. */
export function isAuthenticated(host: Host, api: GitHubApi): boolean {
  return knownToken(host, api) ? refusalsOf(host, api).size === 0 : api.authorization !== undefined;
}

/** `url` must be under `api.url`, since it gets that API's credentials. Returns undefined for a 404. */
export function requestApi(
  host: Host,
  api: GitHubApi,
  url: string,
  options?: ApiOptions,
): Promise<ApiPage | undefined> {
  return withRetries(host, () => requestApiOnce(host, api, url, options));
}

export async function requestApiOnce(
  host: Host,
  api: GitHubApi,
  url: string,
  options?: ApiOptions,
): Promise<ApiPage | undefined> {
  const reply = await openApi(host, api, url, { ...FOR_JSON, ...options });
  if (!reply) return undefined;
  return { json: parseJsonDocument(url, await readBody(url, reply)), link: reply.headers.get("link") ?? undefined };
}

/** One try. The reply's status is 200, or answers a `range` header. */
export function openApi(host: Host, api: GitHubApi, url: string, options: ApiOptions): Promise<Reply | undefined> {
  return respectingPause(host, `API ${api.url}`, async () => {
    const answer = await askWithBestLogin(host, api, url, options);
    const { reply, message } = answer;
    if (isSuccess(reply)) return reply;
    if (reply.status === 404) return undefined;
    const error = quotaError(host, api, answer) ?? statusError(host, url, reply);
    if (message && !(error instanceof QuotaError)) error.details.push(`it says: ${message}`);
    // An Enterprise server in private mode answers 401 to every anonymous request.
    if (reply.status === 401 && !reply.route.hasLogin && enterpriseOf(api.url)) {
      error.hints = [supplyTokenHint(host, api, `a token for ${api.ghHost}`)];
    }
    throw error;
  });
}

interface Answer {
  reply: Reply;
  /** GitHub's own words for a refusal. */
  message: string;
}

function isSuccess({ status }: Reply): boolean {
  return [200, 206, 416].includes(status);
}

async function askWithBestLogin(
  host: Host,
  api: GitHubApi,
  url: string,
  { mayBePrivate, ...options }: ApiOptions,
): Promise<Answer> {
  const refused = refusalsOf(host, api);
  const owner = /\/repos(?:itories)?\/([^/]+)/.exec(url)?.[1] ?? url;
  const isBarred = (): boolean => refused.has(EVERYWHERE) || refused.has(owner);

  async function ask(token?: Token): Promise<Answer> {
    const authorization = token ? `Bearer ${token.value}` : api.authorization;
    const reply = await request(host, url, { ...options, authorization });
    if (isSuccess(reply)) return { reply, message: "" };
    const message = reply.status === 403 ? wordsOf(await readBody(url, reply)) : "";
    reply.close();
    return { reply, message: token ? message.replaceAll(token.value, "***") : message };
  }

  let token = isBarred() ? undefined : knownToken(host, api);
  let anonymous: Answer | undefined;
  if (!token) {
    anonymous = await ask();
    const { status } = anonymous.reply;
    const wantsToken = isRefusal(host, anonymous) || status === 401 || (status === 404 && mayBePrivate);
    token = wantsToken && !isBarred() ? await findToken(host, api) : undefined;
    if (!token) return anonymous;
  }

  // An unusable header would be quoted in the runtime's error.
  const answer = /^[!-~]+$/.test(token.value) ? await ask(token) : undefined;
  if (!answer || answer.reply.status === 401) {
    if (!refused.has(EVERYWHERE)) {
      host.log.warn(`the token ${token.source} was not accepted; going on without it`, { hints: [token.renew] });
    }
    refused.add(EVERYWHERE);
    return anonymous ?? await ask();
  }
  if (!isRefusal(host, answer)) return answer;
  anonymous ??= await ask();
  // Where only the token could have got in, the reason for refusing it is the one that matters.
  if (anonymous.reply.status === 404 && mayBePrivate) return answer;
  if (isRefusal(host, anonymous)) return anonymous;
  if (refused.size === 0) {
    host.log.warn(`GitHub answers ${answer.reply.status} to the token ${token.source}; going on without it`, {
      details: answer.message ? [`it says: ${answer.message}`] : [],
      hints: ["its own rate limit may be used up, or an organisation's policy may bar it"],
    });
  }
  refused.add(owner);
  return anonymous;
}

function wordsOf(body: string): string {
  const json = parseJson(body);
  const message = isRecord(json) && typeof json.message === "string" ? json.message : "";
  return message.replace(/[\s\p{Cc}]+/gu, " ").slice(0, 300);
}

function isQuotaSpent({ status, headers }: Reply): boolean {
  return [403, 429].includes(status) && headers.get("x-ratelimit-remaining") === "0";
}

/** GitHub's secondary limit is on pace. It may show in no header, and only in the message. */
function isTooFast(host: Host, { reply, message }: Answer): boolean {
  if (![403, 429].includes(reply.status)) return false;
  return askedWait(host, reply) !== undefined ||
    (!isQuotaSpent(reply) && (reply.status === 429 || /rate limit/i.test(message)));
}

/** Whether another login may get another answer. A client that is too fast has to wait, whoever it says it is. */
function isRefusal(host: Host, answer: Answer): boolean {
  return (answer.reply.status === 403 || isQuotaSpent(answer.reply)) && !isTooFast(host, answer);
}

/** GitHub's documented order: `retry-after`, else the quota's reset, else a minute. */
function quotaError(host: Host, api: GitHubApi, answer: Answer): QuotaError | undefined {
  const { reply } = answer;
  const isSpent = isQuotaSpent(reply);
  if (!isSpent && !isTooFast(host, answer)) return undefined;
  const reset = Number(isSpent && reply.headers.get("x-ratelimit-reset")) || undefined;
  const wait = askedWait(host, reply) ?? (reset ? Math.max(reset - host.now(), 0) : GITHUB_DEFAULT_WAIT);
  const token = knownToken(host, api) ? "another GitHub token" : "any GitHub token for a far higher limit";
  const hint = isSpent || !knownToken(host, api)
    ? `wait until then, or ${supplyTokenHint(host, api, token)}`
    : "wait until then";
  const until = describeWait(host, wait).replace(/^at /, "until ");
  const error = new QuotaError(`GitHub's API rate limit is used up ${until}`, { hints: [hint] });
  return Object.assign(error, { status: reply.status, retryAfter: wait, transient: !isSpent });
}
