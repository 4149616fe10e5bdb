/** `fetch`, made to behave the same on Deno and Bun, and to use the proxy that it is given and no other. */
import { latin1Text } from "../../base/bytes.ts";
import { isUnreadable, unless } from "../../base/expected_errors.ts";
import { KiB } from "../../base/limits.ts";
import { deno, type DenoApi } from "../runtime/deno.ts";
import { fileSystem, thisProcess } from "../runtime/runtime.ts";
import { NO_PROXY_VARIABLES, PROXY_VARIABLES } from "../variables.ts";
import { networkFault } from "./network_fault.ts";
import type { SocksServer } from "./socks_connect.ts";

export interface ProxyServer extends SocksServer {
  scheme: "http" | "https" | "socks5";
}

export interface FetchOptions {
  headers: Record<string, string>;
  signal: AbortSignal;
  /** Undo a `Content-Encoding`, or hand over the bytes as sent. */
  decode: boolean;
  proxy: ProxyServer | undefined;
  /** PEM files of more certificate authorities. One that cannot be read is passed over. */
  certificateFiles: string[];
}

/** Set once the runtime's built-in certificate authorities have proved too few. */
let moreAuthorities: string[] | undefined;

/** Bun has one pool of connections for the whole process and cannot empty it, so rocup stops using it instead. */
let isPoolAbandoned = false;

/**
 * Makes later requests open new connections. When the network changes, as with Wi-Fi or a VPN, every open connection
 * goes silent without being closed. A retry would otherwise be given the same HTTP/2 connection again, or the next
 * dead HTTP/1.1 connection in the pool. Requests that are under way are not affected.
 */
export function abandonConnections(): void {
  denoClients.clear();
  isPoolAbandoned = true;
}

/** Makes one request, and follows no redirect. */
export async function fetchOnce(url: URL, options: FetchOptions): Promise<Response> {
  const trustAtStart = moreAuthorities;
  try {
    return await send(url, options);
  } catch (error) {
    if (trustAtStart || !["untrusted", "bad certificate"].includes(networkFault(error) ?? "")) throw error;
    // Reading the system's store is slow, so only those behind a company certificate pay for it.
    moreAuthorities ??= [
      ...authorities("system").filter(isSound),
      ...options.certificateFiles.flatMap((file) => unless(isUnreadable, () => readCertificates(file)) ?? []),
    ];
    return await send(url, options);
  }
}

async function send(url: URL, { signal, decode, proxy, ...options }: FetchOptions): Promise<Response> {
  const headers = decode ? options.headers : { ...options.headers, "accept-encoding": "identity" };
  const init = { headers, signal, redirect: "manual" } as const;
  if (deno) return await fetch(url, { ...init, ...{ client: denoClient(deno, proxy) } });
  const ca = moreAuthorities && [...authorities("default"), ...moreAuthorities];
  if (proxy?.scheme === "socks5") {
    const { fetchThroughSocks } = await import("./socks_fetch.ts");
    return await fetchThroughSocks(url, { proxy, headers, signal, decode, ca });
  }
  const forBun = {
    // Bun decodes whatever was asked for, and has a deadline of its own.
    decompress: decode,
    timeout: false,
    ...isPoolAbandoned && { keepalive: false },
    proxy: proxy ? { url: addressWithLogin(proxy), respectNoProxy: false } : false,
    ...ca && { tls: { ca } },
  };
  return await fetch(url, { ...init, ...forBun });
}

const LARGEST_CHUNK = 256 * KiB;

/**
 * Returns a function that gives a body's next chunk, or undefined at its end. Left to itself, Deno allocates 64 KiB
 * for every read, however little has arrived, and hands over no more, however much has.
 */
export function chunkReader(body: ReadableStream<Uint8Array>): () => Promise<Uint8Array | undefined> {
  if (!deno) {
    const reader = body.getReader();
    return async () => (await reader.read()).value;
  }
  const reader = body.getReader({ mode: "byob" });
  let room = new Uint8Array(LARGEST_CHUNK);
  return async () => {
    const { done, value } = await reader.read(room);
    if (done) return undefined;
    room = new Uint8Array(value.buffer);
    return value.slice();
  };
}

function addressWithLogin({ scheme, hostname, port, login }: ProxyServer): string {
  const prefix = login ? `${encodeURIComponent(login.username)}:${encodeURIComponent(login.password)}@` : "";
  return `${scheme}://${prefix}${hostname}:${port}`;
}

/** A client keeps its connections open for the next request. */
const denoClients = new Map<string, unknown>();

function denoClient(api: DenoApi, proxy: ProxyServer | undefined): unknown {
  const key = `${moreAuthorities !== undefined} ${proxy && addressWithLogin(proxy)}`;
  if (!denoClients.has(key)) {
    const options = {
      caCerts: moreAuthorities ?? [],
      proxy: proxy && { url: addressWithLogin({ ...proxy, login: undefined }), basicAuth: proxy.login },
    };
    denoClients.set(key, withoutDenoVariables(() => api.createHttpClient(options)));
  }
  return denoClients.get(key);
}

/**
 * Deno reads these variables as it makes a client, and has no option against that. A stale value in one of the two
 * for certificates would fail every request, so rocup does their work itself.
 */
function withoutDenoVariables<T>(work: () => T): T {
  const env = { ...thisProcess.env() };
  const hidden = [...PROXY_VARIABLES, ...NO_PROXY_VARIABLES, "DENO_CERT", "DENO_TLS_CA_STORE"];
  const names = Object.keys(env).filter((name) => hidden.includes(name.toUpperCase()));
  for (const name of names) thisProcess.setVariable(name, undefined);
  try {
    return work();
  } finally {
    for (const name of names) thisProcess.setVariable(name, env[name]);
  }
}

/** Older versions of Deno cannot list these. */
function authorities(kind: "default" | "system"): string[] {
  return process.getBuiltinModule("node:tls").getCACertificates?.(kind) ?? [];
}

export function readCertificates(file: string): string[] {
  const text = latin1Text(fileSystem.readFile(file));
  return (text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? []).filter(isSound);
}

/** One damaged certificate would make Deno refuse them all. */
function isSound(certificate: string): boolean {
  try {
    return new (process.getBuiltinModule("node:crypto").X509Certificate)(certificate).raw.length > 0;
  } catch {
    return false;
  }
}
