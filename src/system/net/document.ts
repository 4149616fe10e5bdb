/** Small documents, read whole: lists of releases and of checksums. */
import { concatBytes, utf8Text } from "../base/bytes.ts";
import { RocupError } from "../base/errors.ts";
import { enforce, LIMITS } from "../base/limits.ts";
import { readText } from "../host/files/read.ts";
import type { Host } from "../host/host.ts";
import { NetworkError } from "./errors.ts";
import { type Reply, request } from "./http.ts";
import { type Location, mirrorFileSize } from "./location.ts";
import { withRetries } from "./retry.ts";
import { statusError } from "./status_error.ts";

export function readDocument(host: Host, location: Location): Promise<string> {
  if ("file" in location) {
    enforce(LIMITS.listing, mirrorFileSize(location.file), location.file);
    return Promise.resolve(readText(location.file) ?? "");
  }
  return withRetries(host, async () => {
    const reply = await request(host, location.url, { decode: true, authorization: location.authorization });
    if (reply.status === 200) return await readBody(location.url, reply);
    reply.close();
    throw statusError(host, location.url, reply);
  });
}

export async function readBody(address: string, reply: Reply): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of reply.body) {
      size += chunk.length;
      enforce(LIMITS.listing, size, address);
      chunks.push(chunk);
    }
  } finally {
    reply.close();
  }
  return utf8Text(concatBytes(chunks));
}

export function parseJsonDocument(address: string, text: string): unknown {
  try {
    return JSON.parse(text.trim());
  } catch (cause) {
    throw wrongContent(address, text) ??
      new RocupError(`${address} is not valid JSON`, { hints: ["check the address"], cause });
  }
}

export class WrongContentError extends NetworkError {}

/** Login portals and proxies answer 200 with a page of their own. Given the start of a body, says so. */
export function wrongContent(address: string, start: string): WrongContentError | undefined {
  const isPage = /^\s*<(!doctype|html|head|body|\?xml|!--|meta|script|title|h1)/i.test(start);
  if (start !== "" && !isPage) return undefined;
  return new WrongContentError(`${address} answered with ${isPage ? "a web page" : "an empty body"}, not the file`, {
    hints: ["check the address; on hotel or office networks, log in with a browser first"],
  });
}
