/** Requests to GitHub's API, of which an address without a token gets 60 an hour. */
import { splitLogin } from "../base/passwords.ts";
import { formatSpan } from "../base/units.ts";
import type { Host } from "../host/host.ts";
import { variable } from "../host/variables.ts";
import { parseJsonDocument, readBody } from "../net/document.ts";
import { NetworkError, type Reply, request, statusError } from "../net/http.ts";
import { withRetries } from "../net/retry.ts";

export interface ApiPage {
  json: unknown;
  /** The next page of a list. */
  next?: string;
}

export class QuotaError extends NetworkError {}

/** No API version is named: GitHub retires each in time, and a copy of rocup in the field has to outlive that. */
const HEADERS = { accept: "application/vnd.github+json" };
/** Seconds: a limit that lifts this soon is waited out. */
const BRIEF_LIMIT = 5;

/** Where the token has been refused: everywhere, or for one owner's repositories, by that owner's policy. */
const refusals = new WeakMap<Host, Set<string>>();
const EVERYWHERE = "*";

/** Undefined when the API has no such thing. */
export function requestApi(host: Host, url: string): Promise<ApiPage | undefined> {
  return withRetries(host, async () => {
    const reply = await requestWithToken(host, url);
    if (reply.status === 200) {
      const next = /<([^<>]*)>\s*;\s*rel="?next"?/.exec(reply.headers.get("link") ?? "")?.[1];
      return {
        json: parseJsonDocument(url, await readBody(url, reply)),
        next: next && splitLogin(URL.parse(next, url)?.href ?? "").url || undefined,
      };
    }
    // A secondary rate limit may show in no header, and only in the message.
    const message = reply.status === 403 ? await readBody(url, reply) : "";
    reply.close();
    if (reply.status === 404) return undefined;
    throw quotaError(host, reply, message) ?? statusError(url, reply);
  });
}

async function requestWithToken(host: Host, url: string): Promise<Reply> {
  const name = variable(host.env, "GITHUB_TOKEN") ? "GITHUB_TOKEN" : "GH_TOKEN";
  const token = variable(host.env, name)?.trim();
  const isApi = new URL(url).origin === new URL(host.settings.values["github-api"]).origin;
  const options = {
    headers: HEADERS,
    decode: true,
    authorization: isApi ? host.settings.logins["github-api"] : undefined,
  };
  const owner = /\/repos(?:itories)?\/([^/]+)/.exec(url)?.[1] ?? url;
  const refused = refusals.get(host) ?? new Set();
  refusals.set(host, refused);
  if (!token || !isApi || refused.has(EVERYWHERE) || refused.has(owner)) return await request(host, url, options);

  // An unusable header would be quoted in the runtime's error.
  const reply = /^[!-~]+$/.test(token) && await request(host, url, { ...options, authorization: `Bearer ${token}` });
  if (reply && reply.status !== 401 && !isRefusal(reply)) return reply;
  if (reply) reply.close();
  if (!reply || reply.status === 401) {
    refused.add(EVERYWHERE);
    host.log.warn(`the token in ${name} was not accepted; going on without it`, { hints: [`renew or unset ${name}`] });
    return await request(host, url, options);
  }
  const anonymous = await request(host, url, options);
  if (isRefusal(anonymous)) return anonymous;
  if (refused.size === 0) {
    host.log.warn(`GitHub answers ${reply.status} to the token in ${name}; going on without it`, {
      hints: ["its own rate limit may be used up, or an organisation's policy may bar it"],
    });
  }
  refused.add(owner);
  return anonymous;
}

/** A 429 that is about pace, and not the hour's quota, is waited out. */
function isRefusal({ status, headers }: Reply): boolean {
  return status === 403 || (status === 429 && headers.get("x-ratelimit-remaining") === "0");
}

function quotaError(host: Host, { status, headers }: Reply, message: string): QuotaError | undefined {
  const retryAfter = Number(headers.get("retry-after")) || 0;
  const spent = headers.get("x-ratelimit-remaining") === "0";
  if (status !== 429 && !(status === 403 && (spent || headers.has("retry-after") || /rate limit/i.test(message)))) {
    return undefined;
  }
  const reset = retryAfter ? host.now() + retryAfter : Number(spent && headers.get("x-ratelimit-reset")) || 0;
  const wait = Math.max(reset - host.now(), 0);
  const clock = new Date(reset * 1000).toJSON()?.slice(11, 16);
  const until = reset && clock ? ` until ${clock} UTC (in ${formatSpan(wait)})` : "";
  const hasToken = variable(host.env, "GITHUB_TOKEN") ?? variable(host.env, "GH_TOKEN");
  const token = hasToken ? "another GitHub token" : "any GitHub token for a far higher limit";
  const error = new QuotaError(`GitHub's API rate limit is used up${until}`, {
    hints: [`wait for it to reset, or set GITHUB_TOKEN to ${token}`],
  });
  return Object.assign(error, {
    status,
    retryAfter,
    transient: !spent && retryAfter <= BRIEF_LIMIT && (status === 429 || headers.has("retry-after")),
  });
}
