/** One HTTP request: which addresses are allowed, redirects, credentials, and giving up on silence. */
import { RocupError } from "../base/errors.ts";
import { enforce, LIMITS } from "../base/limits.ts";
import { withoutPassword } from "../base/passwords.ts";
import { ROCUP_VERSION } from "../host/build_info.ts";
import type { Host } from "../host/host.ts";
import { abandonConnections, chunkReader, fetchOnce } from "../host/network/http_client.ts";
import { networkFault } from "../host/network/network_fault.ts";
import { isWebAddress } from "../host/settings/address.ts";
import { certificateFiles } from "../host/settings/settings.ts";
import { connectionError, type Route, SilenceError } from "./connection_error.ts";
import { OfflineError, withoutQuery } from "./errors.ts";
import { guardLogin, type Verdict } from "./guard_login.ts";
import { isLoopback } from "./loopback.ts";
import { netrcLogin } from "./netrc.ts";
import { chooseProxy } from "./proxy.ts";

export interface RequestOptions {
  headers?: Record<string, string>;
  /** Sent to the first address's origin alone. Without one, that host's login in the netrc file is. */
  authorization?: string;
  decode?: boolean;
  /** False hands a redirect back as the reply. */
  follow?: boolean;
}

export interface Reply {
  status: number;
  headers: Headers;
  body: AsyncIterable<Uint8Array>;
  /** Who answered, after any redirects. */
  route: Route;
  /** The netrc file whose login this host has refused. */
  refusedNetrc?: string;
  /** Hangs up on whatever is still unread. */
  close(): void;
}

const REDIRECTS = new Set([301, 302, 303, 307, 308]);

export async function request(host: Host, address: string, options: RequestOptions = {}): Promise<Reply> {
  if (host.settings.values.offline) throw new OfflineError(host, `${address} is not in the cache`);
  // The setting that could not be read may be the one that says to stay offline, or to ask only the mirror.
  const [problem] = host.settings.problems;
  if (problem) throw new RocupError(`a setting has to be fixed first: ${problem.message}`, problem);
  const first = checkAddress(host, address);
  const netrc = options.authorization ? undefined : netrcLogin(host, first);
  if (!netrc) return await follow(host, first, options);
  const reply = await follow(host, first, { ...options, authorization: netrc.authorization });
  if (!reply.route.hasLogin || !LOGIN_REFUSALS.has(reply.status) || reply.headers.has("retry-after")) return reply;
  // The entry may be stale, or meant for another program, while the file is public.
  reply.close();
  const anonymous = await follow(host, first, options);
  return anonymous.status < 400 ? anonymous : { ...anonymous, status: reply.status, refusedNetrc: netrc.file };
}

/** Object stores answer 400 to a kind of login that they do not know. */
const LOGIN_REFUSALS = new Set([400, 401, 403]);

async function follow(host: Host, first: URL, options: RequestOptions): Promise<Reply> {
  let url = first;
  let { authorization } = options;
  for (let redirects = 0;; redirects++) {
    enforce(LIMITS.redirects, redirects, first.href);
    // It stays off even if a later redirect leads back, since another host has then chosen the address.
    if (url.origin !== first.origin) authorization = undefined;
    const headers = {
      "user-agent": `rocup/${ROCUP_VERSION}`,
      ...options.headers,
      ...authorization && { authorization },
    };
    const route = { url, first, redirects, proxy: chooseProxy(host.env, url), hasLogin: authorization !== undefined };
    const reply = await sendGuarded(host, route, { headers, decode: options.decode });
    const location = REDIRECTS.has(reply.status) && reply.headers.get("location");
    if (!location || options.follow === false) return reply;
    reply.close();
    const next = checkAddress(host, location, url);
    if (url.protocol === "https:" && next.protocol !== "https:") {
      throw insecure(`${withoutQuery(first)} redirects to plain http`);
    }
    url = next;
  }
}

/** Sends no password that the proxy or the server has refused. Their refusal is repeated instead. */
function sendGuarded(host: Host, route: Route, options: RequestOptions): Promise<Reply> {
  const { proxy, url } = route;
  const authorization = options.headers?.authorization;
  async function toServer(): Promise<Reply> {
    const attempt = (): Promise<Reply> => send(host, route, options);
    if (!authorization?.startsWith("Basic ")) return await attempt();
    return await guardLogin(host, {
      key: `${url.origin} ${authorization}`,
      scope: url.href,
      attempt,
      judge: judgeServerLogin,
    });
  }
  function toProxy(): Promise<Reply> {
    const key = JSON.stringify(proxy);
    return guardLogin(host, { key, scope: url.host, attempt: toServer, judge: judgeProxyLogin });
  }
  return (proxy?.login ? toProxy() : toServer()).then(
    (reply) => ({ ...reply, route }),
    (error) => Promise.reject(error instanceof RocupError ? error : connectionError(host, route, error)),
  );
}

function judgeServerLogin(outcome: PromiseSettledResult<Reply>): Verdict {
  if (outcome.status === "rejected" || outcome.value.status === 407) return "unknown";
  const { status, headers } = outcome.value;
  if (headers.has("retry-after")) return "unknown";
  return status === 401 ? "refused" : LOGIN_REFUSALS.has(status) ? "doubted" : "accepted";
}

function judgeProxyLogin(outcome: PromiseSettledResult<Reply>): Verdict {
  if (outcome.status === "fulfilled") return outcome.value.status === 407 ? "refused" : "accepted";
  const fault = networkFault(outcome.reason);
  // Some proxies refuse a password as they refuse a host, and Deno does not say with which status.
  return fault === "proxy login" ? "refused" : fault === "no tunnel" ? "refused in this scope" : "unknown";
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

/** The longest that a timer can wait. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Until there is a reply, it throws the runtime's own errors. */
async function send(host: Host, route: Route, { headers = {}, decode = false }: RequestOptions): Promise<Reply> {
  const { url, proxy } = route;
  const connection = new AbortController();
  const timeout = host.settings.values["net.timeout"];

  // The clock runs only while rocup waits for the server, so a slow download has no deadline.
  async function awaitServer<T>(pending: Promise<T>): Promise<T> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      return await new Promise<T>((resolve, reject) => {
        const giveUp = (): void => reject(new SilenceError());
        timer = setTimeout(giveUp, Math.min(timeout * 1000, LONGEST_TIMER));
        pending.then(resolve, reject);
      });
    } catch (error) {
      connection.abort();
      abandonConnections();
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  const via = proxy ? ` through the proxy in ${proxy.variable}` : "";
  host.log.detail(`GET ${withoutQuery(url)}${headers.range ? ` (${headers.range})` : ""}${via}`);
  const files = certificateFiles(host).map(({ file }) => file);
  const options = { headers, decode, proxy, signal: connection.signal, certificateFiles: files };
  const response = await awaitServer(fetchOnce(url, options));
  const readChunk = response.body && chunkReader(response.body);
  let finished = false;
  async function* body(): AsyncGenerator<Uint8Array> {
    while (readChunk && !finished) {
      const chunk = await awaitServer(readChunk()).catch((error) =>
        Promise.reject(connectionError(host, route, error))
      );
      if (chunk) yield chunk;
      else finished = true;
    }
  }
  function close(): void {
    if (!finished) connection.abort();
    finished = true;
  }
  return { status: response.status, headers: response.headers, body: body(), route, close };
}
