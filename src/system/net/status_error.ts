/** The error for a reply that is not the one asked for. */
import type { Host } from "../host/host.ts";
import { proxyLoginHint, relayHints } from "./connection_error.ts";
import { NetworkError, withoutQuery } from "./errors.ts";
import type { Reply } from "./http.ts";
import { netrcFile, netrcProblemLocation } from "./netrc.ts";
import { askedWait, describeWait } from "./rate_limit.ts";
import { isGitHubHost } from "./github_hosts.ts";

const STATUS_WORDS: Record<number, string> = {
  400: "bad request",
  401: "not authorised",
  403: "forbidden",
  404: "not found",
  407: "the proxy wants a name and password that it accepts",
  408: "timed out",
  410: "gone",
  429: "too many requests",
  451: "blocked for legal reasons",
  511: "the network wants you to log in",
};

export function statusError(host: Host, address: string, reply: Reply): NetworkError {
  const { status, route } = reply;
  const words = STATUS_WORDS[status] ?? (status >= 500 ? "a server error" : undefined);
  const wait = askedWait(host, reply);
  const transient = wait !== undefined || [408, 429].includes(status) || (status >= 500 && status !== 511);
  const hints = wait
    ? [`try again ${describeWait(host, wait)}`]
    : transient
    ? ["try again in a while"]
    : advice(host, reply);
  const details = route.url.origin === route.first.origin
    ? []
    : [`it redirects to ${withoutQuery(route.url)}, which gave that answer`];
  const error = new NetworkError(`${address} answered ${status}${words ? ` (${words})` : ""}`, { details, hints });
  return Object.assign(error, { status, transient, retryAfter: wait ?? 0 });
}

function advice(host: Host, reply: Reply): string[] {
  const { status, route } = reply;
  if (status === 407) {
    return [route.proxy ? proxyLoginHint(route.proxy) : "name this network's proxy, with its login, in HTTPS_PROXY"];
  }
  if (status === 511) return ["log in to this network with a browser, and try again"];
  if (status === 401 || reply.refusedNetrc) return [loginHint(host, reply)];
  if (status === 403) {
    const who = route.proxy && route.url.protocol === "http:" ? "the server or the proxy" : "the server";
    const isKnownToUse = route.hasLogin || isGitHubHost(route.url);
    return [
      `${who} refuses this; ask its owner, or your network's, whether you have access`,
      ...isKnownToUse ? [] : [loginHint(host, reply)],
      ...relayHints(host, route),
    ];
  }
  return [
    status === 404 || status === 410
      ? "check the address"
      : "open the address in a browser to see what the server says",
  ];
}

function loginHint(host: Host, { route: { url, first, hasLogin }, refusedNetrc }: Reply): string {
  if (refusedNetrc) return `correct the login for ${url.hostname} in ${refusedNetrc}, or have it given access`;
  if (hasLogin) return `correct the login in the address or setting that names ${url.host}`;
  if (url.origin !== first.origin) return `no login follows a redirect: name the address on ${url.host} itself`;
  if (url.protocol !== "https:") {
    return "if it needs a login, use https: a login in the netrc file is never sent over http";
  }
  const location = netrcProblemLocation(host, url);
  if (location) return `if it needs a login, fix ${location}, which made rocup skip the entry for this host`;
  return `if it needs a login, put \`machine ${url.hostname} login NAME password PASSWORD\` in ${netrcFile(host)}`;
}
