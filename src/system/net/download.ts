/**
 * The one downloader. It hands its caller a stream that survives dropped connections, and keeps the bytes
 * received in a partial file so that a later run resumes too. The caller's hash decides whether they are right.
 */
import { utf8Text } from "../base/bytes.ts";
import { RocupError } from "../base/errors.ts";
import { enforce, LIMITS } from "../base/limits.ts";
import type { Progress } from "../base/log.ts";
import { crashPoint } from "../host/files/crash_point.ts";
import { isSymlink, lstat } from "../host/files/read.ts";
import { fileChunks } from "../host/files/read_parts.ts";
import { remove, removeIfAllowed } from "../host/files/write.ts";
import type { Host } from "../host/host.ts";
import { wrongContent } from "./document.ts";
import { NetworkError } from "./errors.ts";
import { type Reply, request, type RequestOptions } from "./http.ts";
import { type Location, mirrorFileSize, missingFromMirror, type WebLocation } from "./location.ts";
import { createPartialWriter } from "./partial.ts";
import { respectingPause } from "./rate_limit.ts";
import { createRetries, type Retries } from "./retry.ts";
import { statusError } from "./status_error.ts";

export interface Download {
  location: Location;
  /** Where the bytes wait until the download is whole. */
  partialFile: string;
  progress: Progress;
}

/** The bytes are not the ones wanted: a wrong hash, or a damaged archive. */
export class BadContentError extends RocupError {}

/** The server sent the file from its start when the caller already had a part of it. */
class StartAgain extends Error {}

/** What lasts from one pass over the file to the next. */
interface Transfer extends Download {
  retries: Retries;
  furthest: number;
  decode: boolean;
  /** This pass joined bytes from more than one reply. */
  resumed: boolean;
  /** This pass's reply had a `Content-Encoding`. */
  encoded: boolean;
  shown: { expected: number; received: number };
}

/**
 * Streams a file through `consume`, which is called afresh whenever the download has to start again. Once a chunk has
 * arrived, `expectedSize` returns the size of the file, if the server has given it.
 */
export async function download<T>(
  host: Host,
  wanted: Download,
  consume: (chunks: AsyncIterable<Uint8Array>, expectedSize: () => number) => Promise<T>,
): Promise<T> {
  const transfer: Transfer = {
    ...wanted,
    retries: createRetries(host),
    furthest: 0,
    decode: false,
    resumed: false,
    encoded: false,
    shown: { expected: 0, received: 0 },
  };
  const { location, partialFile } = wanted;
  let doubtedResume = false;
  while (true) {
    transfer.resumed = false;
    transfer.encoded = false;
    const chunks = "file" in location ? readFile(transfer, location.file) : readResumably(host, transfer, location);
    let keepPartial = false;
    try {
      return await consume(chunks, () => transfer.shown.expected);
    } catch (error) {
      if (error instanceof StartAgain) continue;
      keepPartial = error instanceof NetworkError && error.status !== 404;
      if (!(error instanceof BadContentError)) throw error;
      // Two causes are rocup's to fix: a stale partial file, and a server that really did compress the file again.
      if (transfer.resumed && !doubtedResume) doubtedResume = true;
      else if (transfer.encoded && !transfer.decode) transfer.decode = true;
      else throw error;
      host.log.detail(`${error.message}; downloading it again from the start`);
    } finally {
      await chunks.return(undefined);
      if (!keepPartial) removeIfAllowed(partialFile);
    }
  }
}

async function* readFile(transfer: Transfer, file: string): AsyncGenerator<Uint8Array> {
  const size = mirrorFileSize(file);
  enforce(LIMITS.download, size, file);
  let received = 0;
  for (const chunk of fileChunks(file)) {
    received += chunk.length;
    show(transfer, received, size);
    yield chunk;
  }
}

async function* readResumably(
  host: Host,
  transfer: Transfer,
  location: WebLocation,
): AsyncGenerator<Uint8Array> {
  const { partialFile } = transfer;
  const { url } = location;
  // rocup never makes a symlink here. Appending through one would change a file that belongs to someone else.
  if (isSymlink(partialFile)) remove(partialFile);
  let saved = lstat(partialFile)?.size ?? 0;
  const partial = createPartialWriter(partialFile);
  let delivered = false;
  while (true) {
    let reply: Reply | undefined;
    try {
      // Always the original address: the signed one that it redirects to expires.
      const headers: Record<string, string> = saved > 0 && !transfer.decode ? { range: `bytes=${saved}-` } : {};
      reply = await open(host, location, { headers, decode: transfer.decode });
      if (saved > 0 && !continuesAt(reply, saved)) {
        if (delivered) throw new StartAgain();
        remove(partialFile);
        saved = 0;
        if (reply.status !== 200) continue;
      }
      transfer.resumed = saved > 0;
      transfer.encoded = reply.headers.has("content-encoding");
      const total = transfer.decode ? 0 : totalSize(reply, saved);
      enforce(LIMITS.download, total, url);
      if (saved > 0 && !delivered) {
        delivered = true;
        yield* fileChunks(partialFile);
      }
      for await (const chunk of reply.body) {
        if (chunk.length === 0) continue;
        const wrong = saved === 0 && wrongContent(url, utf8Text(chunk.subarray(0, 256)));
        if (wrong) throw wrong;
        enforce(LIMITS.download, saved + chunk.length, url);
        partial.append(chunk);
        if (saved === 0) crashPoint();
        saved += chunk.length;
        show(transfer, saved, total);
        delivered = true;
        yield chunk;
      }
      if (saved === 0) throw wrongContent(url, "");
      if (saved >= total) return;
      throw Object.assign(new NetworkError(`${url}: the connection was cut`, { hints: ["try again"] }), {
        transient: true,
      });
    } catch (error) {
      reply?.close();
      if (saved > transfer.furthest && reply?.status === 206) transfer.retries.reset();
      transfer.furthest = Math.max(transfer.furthest, saved);
      await transfer.retries.after(error);
    } finally {
      reply?.close();
      partial.close();
    }
  }
}

function continuesAt(reply: Reply, offset: number): boolean {
  return reply.status === 206 && (reply.headers.get("content-range") ?? "").startsWith(`bytes ${offset}-`);
}

/** The size of the whole file, or 0 if the server does not say. */
function totalSize({ headers }: Reply, offset: number): number {
  const length = Number(headers.get("content-length"));
  return Number(headers.get("content-range")?.split("/")[1]) || (length ? offset + length : 0);
}

/** Returns a reply that holds the file, or that answers a request for its rest. */
function open(host: Host, { url, authorization, ifHidden }: WebLocation, options: RequestOptions): Promise<Reply> {
  const accepted = options.headers?.range ? [200, 206, 416] : [200];
  return respectingPause(host, URL.parse(url)?.origin ?? url, async () => {
    const reply = await request(host, url, { ...options, authorization });
    const isPage = reply.status === 200 && reply.headers.get("content-type")?.startsWith("text/html");
    const other = ifHidden && (isPage || [401, 404].includes(reply.status))
      ? await ifHidden.request(options).catch((error) => {
        reply.close();
        throw error;
      })
      : undefined;
    if (other) reply.close();
    const answer = other ?? reply;
    if (accepted.includes(answer.status)) return answer;
    answer.close();
    const error = statusError(host, url, answer);
    const { mirror } = host.settings.values;
    if (answer.status === 404 && mirror && url.startsWith(`${mirror}/`)) error.hints = [missingFromMirror(mirror)];
    if (!other && ifHidden && answer.status === 404) error.hints.push(...await ifHidden.hints());
    throw error;
  });
}

function show({ progress, shown }: Transfer, received: number, total: number): void {
  const expected = Math.max(total, received);
  progress.expect(expected - shown.expected);
  progress.advance(received - shown.received);
  Object.assign(shown, { expected, received });
}

/** The file is gone or damaged on the server, so trying again will not help, and another file may well be sound. */
export function isBadDownload(error: unknown): boolean {
  return error instanceof BadContentError ||
    (error instanceof NetworkError && (error.status === 404 || error.status === 410));
}
