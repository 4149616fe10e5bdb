/** `fetch`, made to behave the same on Deno and Bun. Both apply the proxy variables to each request themselves. */
import { latin1Text } from "../base/bytes.ts";
import { errorCode, errorMessage, failedTo } from "../base/errors.ts";
import { deno } from "./runtime/deno.ts";
import { fileSystem } from "./runtime/runtime.ts";
import { type Environment, PROXY_VARIABLES, variable } from "./variables.ts";

export interface FetchOptions {
  headers: Record<string, string>;
  signal: AbortSignal;
  /** Undo a `Content-Encoding`, or hand over the bytes as sent. */
  decode: boolean;
}

/** Set once the runtime's built-in certificate authorities have proved too few. */
let widerTrust: object | undefined;

/** Makes one request, and follows no redirect. */
export async function fetchOnce(env: Environment, url: URL, options: FetchOptions): Promise<Response> {
  const { signal, decode } = options;
  completeProxyAddresses();
  const headers = decode ? options.headers : { ...options.headers, "accept-encoding": "identity" };
  // Bun decodes whatever was asked for, and has a deadline of its own.
  const forBun = { decompress: decode, timeout: false };
  const send = (): Promise<Response> => fetch(url, { headers, signal, redirect: "manual", ...forBun, ...widerTrust });
  const trustAtStart = widerTrust;
  try {
    return await send();
  } catch (error) {
    if (trustAtStart || !isCertificateError(error)) throw error;
    // Reading the system's store is slow, so only those behind a company certificate pay for it.
    widerTrust ??= trustSystemCertificates(env);
    return await send();
  }
}

/** curl and Deno take `user:password@host:port` for an http proxy; Bun takes the user for the host. */
function completeProxyAddresses(): void {
  for (const name of PROXY_VARIABLES) {
    const address = variable(process.env, name);
    if (address && !address.includes("://")) process.env[name] = `http://${address}`;
  }
}

function trustSystemCertificates(env: Environment): object {
  const tls = process.getBuiltinModule("node:tls");
  const certificates = [...tls.getCACertificates("system"), ...namedCertificates(env)];
  if (deno) return { client: deno.createHttpClient({ caCerts: certificates }) };
  return { tls: { ca: [...tls.getCACertificates("default"), ...certificates] } };
}

function namedCertificates(env: Environment): string[] {
  const file = variable(env, "SSL_CERT_FILE");
  try {
    const text = file ? latin1Text(fileSystem.readFile(file)) : "";
    return text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  } catch (error) {
    throw failedTo("read SSL_CERT_FILE", error);
  }
}

function fullMessage(error: unknown): string {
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
  [/proxy auth|\b407\b/i, "the proxy wants a name and password that it accepts"],
  [/tunnel/i, "the proxy did not connect"],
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
