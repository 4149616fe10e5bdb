/** As much of `fetch` as rocup needs, over a SOCKS5 connection. */
import type { IncomingMessage } from "node:http";
import type { Readable } from "node:stream";
import { type Decoder, zlib } from "../codecs.ts";
import { connectThroughSocks, type SocksServer, withoutBrackets } from "./socks_connect.ts";

export interface SocksRequest {
  proxy: SocksServer;
  headers: Record<string, string>;
  signal: AbortSignal;
  decode: boolean;
  /** In place of the built-in certificate authorities. */
  ca: string[] | undefined;
}

const DECODERS = new Map<string | undefined, () => Decoder>([
  ["gzip", () => zlib().createUnzip()],
  ["deflate", () => zlib().createUnzip()],
  ["br", () => zlib().createBrotliDecompress()],
  ["zstd", () => zlib().createZstdDecompress()],
]);

export async function fetchThroughSocks(url: URL, request: SocksRequest): Promise<Response> {
  const message = await get(url, request);
  const headers = new Headers();
  for (const [name, value] of Object.entries(message.headers)) headers.set(name, String(value));
  const status = message.statusCode;
  if ([204, 205, 304].includes(status ?? 0)) return new Response(null, { status, headers });
  const { pipeline, Readable } = process.getBuiltinModule("node:stream");
  const decoder = request.decode ? DECODERS.get(message.headers["content-encoding"])?.() : undefined;
  // The pipeline hands any error on to the decoder, and so to whoever reads the body.
  const body: Readable = decoder ? pipeline(message, decoder, () => {}) : message;
  return new Response(Readable.toWeb(body) as unknown as ReadableStream<Uint8Array>, { status, headers });
}

async function get(url: URL, { proxy, headers, signal, ca }: SocksRequest): Promise<IncomingMessage> {
  const secure = url.protocol === "https:";
  const host = withoutBrackets(url.hostname);
  const socket = await connectThroughSocks(proxy, { host, port: Number(url.port) || (secure ? 443 : 80) }, signal);
  const servername = process.getBuiltinModule("node:net").isIP(host) ? undefined : host;
  const connection = secure ? process.getBuiltinModule("node:tls").connect({ socket, host, servername, ca }) : socket;
  const client = secure ? process.getBuiltinModule("node:https") : process.getBuiltinModule("node:http");
  return await new Promise((resolve, reject) => {
    const options = { headers: { ...headers, host: url.host }, signal, createConnection: () => connection };
    client.get(url, options, resolve).on("error", reject);
  });
}
