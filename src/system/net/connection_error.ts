/** The error for a request that got no whole answer. It states a cause only where the runtime's error shows one. */
import { explain } from "../base/errors.ts";
import { isUnreadable } from "../base/expected_errors.ts";
import { dayOf, formatSpan } from "../base/units.ts";
import type { Host } from "../host/host.ts";
import { readCertificates } from "../host/network/http_client.ts";
import { fullMessage, type NetworkFault, networkFault, runtimeWords } from "../host/network/network_fault.ts";
import { certificateFiles } from "../host/settings/settings.ts";
import { NetworkError, withoutQuery } from "./errors.ts";
import type { NamedProxy } from "./proxy.ts";
import { enterpriseOf, isGitHubHost } from "./github_hosts.ts";

/** One step of a request. */
export interface Route {
  url: URL;
  /** The address that was asked for, and how many redirects led from it to `url`. */
  first: URL;
  redirects: number;
  proxy: NamedProxy | undefined;
  hasLogin: boolean;
}

/** Nothing arrived within the `net.timeout` setting. */
export class SilenceError extends Error {}

interface Account {
  cause: string;
  hints: string[];
  /** Trying again may help. */
  transient?: boolean;
}

export function connectionError(host: Host, route: Route, error: unknown): NetworkError {
  const fault = networkFault(error);
  const { cause, hints, transient = false } = error instanceof SilenceError
    ? silence(host, route)
    : certificateAccount(host, fault, error) ?? proxyAccount(route, fault, error) ?? serverAccount(route, fault, error);
  const details = route.url.origin === route.first.origin ? [] : [`${withoutQuery(route.first)} redirects there`];
  const advice = { details, hints: [...hints, ...relayHints(host, route)], cause: new Error(fullMessage(error)) };
  return Object.assign(new NetworkError(`${withoutQuery(route.url)}: ${cause}`, advice), { transient });
}

function checkConnection({ proxy }: Route): string {
  const also = proxy ? ` and the proxy in ${proxy.variable}` : "";
  return `check your connection${also}, then try again; \`rocup doctor\` can help`;
}

function silence(host: Host, route: Route): Account {
  return {
    cause: `the server was silent for ${formatSpan(host.settings.values["net.timeout"])}`,
    hints: [checkConnection(route), "if it is only slow: rocup config set net.timeout 2min"],
    transient: true,
  };
}

function certificateAccount(host: Host, fault: NetworkFault | undefined, error: unknown): Account | undefined {
  const renew = `check this machine's clock, which says ${
    dayOf(host.now())
  }; if that is right, tell the server's owner`;
  switch (fault) {
    case "expired":
      return { cause: "the server's certificate has expired", hints: [renew] };
    case "not yet valid":
      return { cause: "the server's certificate is not valid yet", hints: [renew] };
    case "wrong name":
      return {
        cause: "the server's certificate is for another name",
        hints: ["check the address; on hotel or office networks, log in with a browser first"],
      };
    case "client certificate":
      return {
        cause: "the server wants a client certificate, which rocup cannot send",
        hints: ["go through a proxy or a mirror that does not ask for one"],
      };
    case "untrusted":
      return { cause: "the server's certificate is not trusted", hints: trustHints(host) };
    case "bad certificate":
      return {
        cause: `the server's certificate is not trusted (${runtimeWords(error)})`,
        hints: ["the server needs another certificate: one for a server, signed by a separate authority"],
      };
  }
}

function trustHints(host: Host): string[] {
  const named = certificateFiles(host).map(({ name, file }) =>
    `${name} names ${file}, ${certificateFileFault(file) ?? "which does not hold the authority that signed it"}`
  );
  return [...named, "if your company has its own certificate authority, set SSL_CERT_FILE to its PEM file"];
}

/** Completes "it names FILE,". */
export function certificateFileFault(file: string): string | undefined {
  try {
    return readCertificates(file).length > 0 ? undefined : "which holds no certificate in PEM form";
  } catch (error) {
    if (!isUnreadable(error)) throw error;
    return `which cannot be read (${explain(error).message.replace(`: ${file}`, "")})`;
  }
}

export function proxyLoginHint({ variable, login }: NamedProxy): string {
  return login
    ? `correct the login in ${variable}; rocup does not try it twice, since that can lock the account`
    : `put NAME:PASSWORD@ before the host in ${variable}`;
}

function proxyAccount({ proxy, url }: Route, fault: NetworkFault | undefined, error: unknown): Account | undefined {
  if (!proxy) return undefined;
  const { variable, hostname, port, scheme, login } = proxy;
  const checkIt = `check the proxy in ${variable}, ${hostname}:${port}; to go without it, unset ${variable}`;
  const unreachable = (why: string): Account => ({
    cause: `the proxy cannot be reached${why}`,
    hints: [checkIt],
    transient: true,
  });
  // An HTTP proxy is the only host that this machine looks up or connects to.
  const isHttp = scheme !== "socks5";
  switch (fault) {
    case "proxy login":
      return { cause: "the proxy wants a name and password that it accepts", hints: [proxyLoginHint(proxy)] };
    case "no proxy":
      return unreachable("");
    case "no host":
    case "refused":
    case "unreachable":
      return isHttp ? unreachable(`: ${PLAIN_CAUSES[fault]}`) : undefined;
    case "not socks":
      return {
        cause: "the proxy does not speak SOCKS5",
        hints: [`if it is an HTTP proxy, write http:// in ${variable}`],
      };
    case "proxy failed":
    case "no tunnel":
      return {
        cause: `the proxy did not connect (${runtimeWords(error)})`,
        hints: [
          `check that the proxy allows and can reach ${url.host}`,
          ...login && fault === "no tunnel"
            ? [`it may also have refused the login in ${variable}, so that was not sent again`]
            : [],
        ],
        transient: fault === "proxy failed" || !login,
      };
    case "handshake":
      if (scheme !== "https") return undefined;
      return {
        cause: `no secure connection could be made, to the proxy or beyond it (${runtimeWords(error)})`,
        hints: [`most proxies speak plain http, even for https addresses: try http:// in ${variable}`],
      };
  }
}

const PLAIN_CAUSES = {
  "no host": "the host name was not found",
  "refused": "the connection was refused",
  "unreachable": "the network is unreachable",
  "cut": "the connection was cut",
};

function serverAccount(route: Route, fault: NetworkFault | undefined, error: unknown): Account {
  switch (fault) {
    case "handshake":
      return {
        cause: `no secure connection could be made (${runtimeWords(error)})`,
        hints: ["check that this port speaks https, with TLS 1.2 or later, and asks for no client certificate"],
      };
    case "not http":
      return { cause: "the answer is not HTTP", hints: [`check the address${route.proxy ? " and the proxy" : ""}`] };
    case "no host":
    case "refused":
    case "unreachable":
      return {
        cause: PLAIN_CAUSES[fault],
        hints: [checkConnection(route), ...route.proxy ? [] : ["if this network needs a proxy, set HTTPS_PROXY"]],
        transient: true,
      };
    case "cut":
      return { cause: PLAIN_CAUSES.cut, hints: [checkConnection(route)], transient: true };
    default:
      return { cause: runtimeWords(error), hints: ["try again; `rocup doctor` can help"], transient: true };
  }
}

/** For a network that reaches GitHub only through a relay, and a relay that is only half set up. */
export function relayHints({ settings: { values, origins } }: Host, { url, first }: Route): string[] {
  if (!isGitHubHost(url)) return [];
  if (values.mirror !== null && first.href.startsWith(`${values.mirror}/`)) {
    return ["a relay has to follow GitHub's redirects itself, and this one passed one on"];
  }
  if (values.mirror !== null || origins["github-api"].source === "default") return [];
  const api = values["github-api"];
  if (enterpriseOf(api)) {
    return [
      "compilers and public packages come from github.com; to use a mirror or a relay: rocup config set mirror ADDRESS",
    ];
  }
  return URL.parse(api)?.host === "api.github.com"
    ? []
    : ["github-api only lists releases; to download through a relay too: rocup config set mirror ADDRESS"];
}
