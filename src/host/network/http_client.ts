/** `fetch`, made to behave the same on Deno and Bun, and to use the proxy that it is given and no other. */
import { latin1Text } from "../../base/bytes.ts";
import { errorCode, errorMessage, failedTo } from "../../base/errors.ts";
import { KiB } from "../../base/limits.ts";
import { deno, type DenoApi } from "../runtime/deno.ts";
import { fileSystem, thisProcess } from "../runtime/runtime.ts";
import { NO_PROXY_VARIABLES, PROXY_VARIABLES, variable } from "../variables.ts";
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
  /** A PEM file of more certificate authorities. */
  certificateFile: string | undefined;
}

/** Set once the runtime's built-in certificate authorities have proved too few. */
let moreAuthorities: string[] | undefined;

/** Makes one request, and follows no redirect. */
export async function fetchOnce(url: URL, options: FetchOptions): Promise<Response> {
  const trustAtStart = moreAuthorities;
  try {
    return await send(url, options);
  } catch (error) {
    if (trustAtStart || !isCertificateError(error)) throw error;
    // Reading the system's store is slow, so only those behind a company certificate pay for it.
    moreAuthorities ??= [...authorities("system"), ...readCertificates(options.certificateFile)];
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
    denoClients.set(key, withoutProxyVariables(() => api.createHttpClient(options)));
  }
  return denoClients.get(key);
}

/** Deno reads them as it makes a client, and has no option against that. */
function withoutProxyVariables<T>(work: () => T): T {
  const env = thisProcess.env();
  const names = [...PROXY_VARIABLES, ...NO_PROXY_VARIABLES].filter((name) => variable(env, name));
  for (const name of names) thisProcess.setVariable(name, "");
  try {
    return work();
  } finally {
    for (const name of names) thisProcess.setVariable(name, variable(env, name) ?? "");
  }
}

function authorities(kind: "default" | "system"): string[] {
  return process.getBuiltinModule("node:tls").getCACertificates(kind);
}

function readCertificates(file: string | undefined): string[] {
  try {
    const text = file ? latin1Text(fileSystem.readFile(file)) : "";
    return text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  } catch (error) {
    throw failedTo("read SSL_CERT_FILE", error);
  }
}

/** The runtime quotes whole addresses, which can hold a signature or the proxy's password, so those are left out. */
export function fullMessage(error: unknown): string {
  const cause = error instanceof Error && error.cause ? errorMessage(error.cause) : "";
  return `${errorCode(error) ?? ""} ${errorMessage(error)} ${cause}`.replace(/\S*:\/\/\S*/g, "");
}

export function isCertificateError(error: unknown): boolean {
  return /certificate|CERT_|_CERT\b|UNABLE_TO_VERIFY/i.test(fullMessage(error));
}

const NETWORK_ERRORS: [RegExp, string][] = [
  [/expired/i, "the server's certificate has expired"],
  [/ALTNAME|not valid for name/i, "the server's certificate is for another name"],
  [/certificate|CERT_|UNABLE_TO_VERIFY/i, "the server's certificate is not trusted"],
  [/proxy auth|\b407\b|auth failure|auth methods|SOCKS login/i, "the proxy wants a name and password that it accepts"],
  [/proxy server unreachable/i, "the proxy cannot be reached"],
  [/invalid response version|not SOCKS5/i, "the proxy does not speak SOCKS5"],
  [/tunnel|SOCKS server failure|ruleset/i, "the proxy did not connect"],
  [/ENOTFOUND|EAI_AGAIN|dns error|getaddrinfo/i, "the host name was not found"],
  [/refused/i, "the connection was refused"],
  [/unreachable|ENETUNREACH|EHOSTUNREACH/i, "the network is unreachable"],
  [/ECONNRESET|reset|closed|reading a body|end of file/i, "the connection was cut"],
];

/** One wording for each fault, whichever runtime reported it. */
export function describeNetworkError(error: unknown): string {
  const message = fullMessage(error);
  return NETWORK_ERRORS.find(([pattern]) => pattern.test(message))?.[1] ?? message.replace(/\s+/g, " ").trim();
}
