/** One HTTP request: which addresses are allowed, redirects, credentials, and giving up on silence. */
import { RocupError } from "../base/errors.ts";
import { enforce, LIMITS } from "../base/limits.ts";
import { withoutPassword } from "../base/passwords.ts";
import { formatSpan } from "../base/units.ts";
import { ROCUP_VERSION } from "../host/build_info.ts";
import type { Host } from "../host/host.ts";
import {
  chunkReader,
  describeNetworkError,
  fetchOnce,
  fullMessage,
  isCertificateError,
} from "../host/network/http_client.ts";
import { isWebAddress } from "../host/settings/address.ts";
import { certificateFile } from "../host/settings/settings.ts";
import { isLoopback } from "./loopback.ts";
import { chooseProxy, type NamedProxy } from "./proxy.ts";

export interface RequestOptions {
  headers?: Record<string, string>;
  /** Sent to the first address's origin alone. */
  authorization?: string;
  decode?: boolean;
  /** False hands a redirect back as the reply. */
  follow?: boolean;
}

export interface Reply {
  status: number;
  headers: Headers;
  body: AsyncIterable<Uint8Array>;
  /** Hangs up on whatever is still unread. */
  close(): void;
}

/** A request failed. Whatever was received before it is still good. */
export class NetworkError extends RocupError {
  /** Trying again may help. */
  transient = false;
  /** Seconds that the server asked for first. */
  retryAfter = 0;
  status?: number;
}

/** The network is needed, but switched off. */
export class OfflineError extends NetworkError {
  constructor(host: Host, needed: string) {
    const { source } = host.settings.origins.offline;
    super(`${needed}, and rocup is offline`, {
      hints: [source === "--offline" ? "run it again without --offline" : `offline is set by ${source}`],
    });
  }
}

const REDIRECTS = new Set([301, 302, 303, 307, 308]);

export async function request(host: Host, address: string, options: RequestOptions = {}): Promise<Reply> {
  if (host.settings.values.offline) throw new OfflineError(host, `${address} is not in the cache`);
  // The setting that could not be read may be the one that says to stay offline, or to ask only the mirror.
  const [problem] = host.settings.problems;
  if (problem) throw new RocupError(`a setting has to be fixed first: ${problem.message}`, problem);
  let url = checkAddress(host, address);
  const { origin } = url;
  const { authorization } = options;
  for (let redirects = 0;; redirects++) {
    enforce(LIMITS.redirects, redirects, address);
    const headers = {
      "user-agent": `rocup/${ROCUP_VERSION}`,
      ...options.headers,
      ...authorization && url.origin === origin && { authorization },
    };
    const reply = await send(host, url, { headers, decode: options.decode });
    const location = REDIRECTS.has(reply.status) && reply.headers.get("location");
    if (!location || options.follow === false) return reply;
    reply.close();
    const next = checkAddress(host, location, url);
    if (url.protocol === "https:" && next.protocol !== "https:") throw insecure(`${address} redirects to plain http`);
    url = next;
  }
}

function checkAddress(host: Host, address: string, base?: URL): URL {
  const url = URL.parse(address, base?.href);
  if (!url) throw insecure(`\`${withoutPassword(address)}\` is not a web address`);
  // A redirect may carry a login, which is neither sent nor shown.
  url.username = "";
  url.password = "";
  const { mirror } = host.settings.values;
  const isMirror = mirror !== null && isWebAddress(mirror) && new URL(mirror).origin === url.origin;
  if (url.protocol === "https:" || (url.protocol === "http:" && (isLoopback(url) || isMirror))) return url;
  throw insecure(`${withoutQuery(url)} does not use https`);
}

function insecure(message: string): RocupError {
  return new RocupError(message, { hints: ["rocup uses https, or http to this machine or to the mirror you name"] });
}

/** A signed address carries its secret in the query. */
function withoutQuery(url: URL): string {
  return url.href.replace(/[?#].*/, "");
}

/** The longest that a timer can wait. */
const LONGEST_TIMER = 2 ** 31 - 1;

async function send(host: Host, url: URL, { headers = {}, decode = false }: RequestOptions): Promise<Reply> {
  const proxy = chooseProxy(host.env, url);
  const connection = new AbortController();
  const timeout = host.settings.values["net.timeout"];

  // The clock runs only while rocup waits for the server, so a slow download has no deadline.
  async function awaitServer<T>(pending: Promise<T>): Promise<T> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      return await new Promise<T>((resolve, reject) => {
        const giveUp = (): void => reject(new Error(`the server was silent for ${formatSpan(timeout)}`));
        timer = setTimeout(giveUp, Math.min(timeout * 1000, LONGEST_TIMER));
        pending.then(resolve, reject);
      });
    } catch (error) {
      connection.abort();
      throw error instanceof RocupError ? error : connectionError(url, proxy, error);
    } finally {
      clearTimeout(timer);
    }
  }

  const route = proxy ? ` through the proxy in ${proxy.variable}` : "";
  host.log.detail(`GET ${withoutQuery(url)}${headers.range ? ` (${headers.range})` : ""}${route}`);
  const options = { headers, decode, proxy, signal: connection.signal, certificateFile: certificateFile(host) };
  const response = await awaitServer(fetchOnce(url, options));
  const readChunk = response.body && chunkReader(response.body);
  let finished = false;
  async function* body(): AsyncGenerator<Uint8Array> {
    while (readChunk && !finished) {
      const chunk = await awaitServer(readChunk());
      if (chunk) yield chunk;
      else finished = true;
    }
  }
  function close(): void {
    if (!finished) connection.abort();
  }
  return { status: response.status, headers: response.headers, body: body(), close };
}

function connectionError(url: URL, proxy: NamedProxy | undefined, cause: unknown): NetworkError {
  const untrusted = isCertificateError(cause);
  const hint = untrusted
    ? "if your company has its own certificate authority, set SSL_CERT_FILE to its PEM file"
    : `check your connection${
      proxy ? ` and the proxy in ${proxy.variable}` : ""
    }, then try again; \`rocup doctor\` can help`;
  const advice = { hints: [hint], cause: new Error(fullMessage(cause).trim()) };
  const error = new NetworkError(`${withoutQuery(url)}: ${describeNetworkError(cause)}`, advice);
  error.transient = !untrusted;
  return error;
}

const STATUS_WORDS: Record<number, string> = {
  401: "not authorised",
  403: "forbidden",
  404: "not found",
  407: "the proxy wants a name and password that it accepts",
  429: "too many requests",
};

/** The error for a reply that is not the one asked for. */
export function statusError(address: string, { status, headers }: Reply): NetworkError {
  const words = STATUS_WORDS[status] ?? (status >= 500 ? "a server error" : "unexpected");
  const transient = status >= 500 || status === 429 || status === 408;
  const hint = transient
    ? "try again in a while"
    : status === 407
    ? "check the login in HTTPS_PROXY, HTTP_PROXY or ALL_PROXY"
    : "check the address";
  return Object.assign(new NetworkError(`${address} answered ${status} (${words})`, { hints: [hint] }), {
    status,
    transient,
    retryAfter: Number(headers.get("retry-after")) || 0,
  });
}
