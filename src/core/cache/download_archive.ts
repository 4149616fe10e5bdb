/** The path that every archive takes: download, hash and unpack in one streaming pass, then verify. */
import { decompress, type TarFormat } from "../../system/archive/decompress.ts";
import { DamagedArchiveError } from "../../system/archive/errors.ts";
import { tarEntries } from "../../system/archive/tar.ts";
import { type Tree, unpack, type UnpackRules } from "../../system/archive/unpack.ts";
import { KiB, LimitError, LIMITS } from "../../system/base/limits.ts";
import type { Progress } from "../../system/base/log.ts";
import { peek } from "../../system/base/peek.ts";
import { crashPoint } from "../../system/host/files/crash_point.ts";
import { openWriter, remove } from "../../system/host/files/write.ts";
import { noteSpentBytes } from "../../system/host/memory.ts";
import { path } from "../../system/host/paths.ts";
import { WorkerError } from "../../system/host/worker_decoder.ts";
import { BadContentError, download } from "../../system/net/download.ts";
import { describeLocation, type Location } from "../../system/net/location.ts";
import type { Checksum } from "./checksum.ts";
import type { Context } from "./context.ts";
import { type EntryKind, shortName } from "./layout.ts";

export interface Archive {
  kind: EntryKind;
  location: Location;
  format: TarFormat | "zip";
  checksum: Checksum;
  rules: UnpackRules;
}

export interface Destination {
  /** An empty folder that the caller deletes afterwards. */
  staging: string;
  progress: Progress;
  /** Also keep the archive as it was downloaded, at this path in `staging`. */
  copy?: string;
}

export interface DownloadedArchive extends Tree {
  hash: string;
}

type Chunks = AsyncIterable<Uint8Array>;

/** Room for each entry's headers and padding, beyond the bytes of the files. */
const TAR_OVERHEAD = LIMITS.entries.max * 3 * KiB;

/** Returns the unpacked tree only once its hash is right. */
export function downloadArchive(
  context: Context,
  archive: Archive,
  destination: Destination,
): Promise<DownloadedArchive> {
  const { location, checksum, kind } = archive;
  const name = shortName(`${checksum.expected ?? describeLocation(location)} ${archive.format}`);
  const partialFile = path.join(context.layout.partials, `${kind}-${name}.part`);
  const wanted = { location, partialFile, progress: destination.progress };
  function attempt({ mayUseWorker }: { mayUseWorker: boolean }): Promise<DownloadedArchive> {
    return download(context, wanted, async (received, expectedSize) => {
      // Wait for the first chunk before loading the hash and zlib modules. Loading them is slow on Deno, and would
      // otherwise delay the request.
      const { chunks } = await peek(received);
      return await unpackAndVerify({ chunks, size: mayUseWorker ? expectedSize() : 0 }, archive, destination);
    });
  }
  return attempt({ mayUseWorker: true }).catch((error) => {
    if (!(error instanceof WorkerError)) throw error;
    context.log.detail(`${error.message}; downloading again without it`);
    return attempt({ mayUseWorker: false });
  });
}

async function unpackAndVerify(
  source: { chunks: Chunks; size: number },
  archive: Archive,
  destination: Destination,
): Promise<DownloadedArchive> {
  const { checksum } = archive;
  const hasher = await checksum.createHasher();
  const folder = path.join(destination.staging, "tree");
  const copy = destination.copy ?? (archive.format === "zip" ? `${folder}.zip` : undefined);
  remove(folder);

  const copyWriter = copy === undefined ? undefined : openWriter(copy, { existing: "replace" });
  const downloaded = watch(source.chunks, (chunk) => {
    if (checksum.of === "download") hasher.update(chunk);
    copyWriter?.write(chunk);
  });
  const finished = new AbortController();
  let outcome: Tree | DamagedArchiveError | undefined;
  try {
    if (archive.format !== "zip") {
      let size = 0;
      const job = { inputBytes: source.size, signal: finished.signal };
      const tar = watch(decompress(archive.format, downloaded, job), (chunk) => {
        size += chunk.length;
        if (size > archive.rules.maxBytes.max + TAR_OVERHEAD) {
          throw new LimitError("the archive", archive.rules.maxBytes);
        }
        if (checksum.of === "tar") hasher.update(chunk);
      });
      outcome = await orDamage(unpack(tarEntries(tar), folder, archive.rules));
      // Damage is only reported once the hash is known, since a wrong hash is its usual cause.
      const rest = checksum.of === "tar" ? await orDamage(tar.drain()) : undefined;
      if (rest) throw new BadContentError(`${rest.message}, so its hash cannot be right`, rest);
    }
    await downloaded.drain();
  } finally {
    downloaded.stop();
    finished.abort();
    copyWriter?.close();
  }

  const hash = hasher.finish();
  if (checksum.expected !== null && hash !== checksum.expected) throw mismatch(archive, hash);
  outcome ??= await orDamage(unpackZip(copy ?? "", folder, archive.rules));
  if (outcome instanceof DamagedArchiveError) throw new BadContentError(outcome.message, outcome);
  crashPoint();
  return { ...outcome, hash };
}

async function unpackZip(file: string, folder: string, rules: UnpackRules): Promise<Tree> {
  const { zipEntries } = await import("../../system/archive/zip.ts");
  return await unpack(zipEntries(file), folder, rules);
}

function orDamage<T>(work: Promise<T>): Promise<T | DamagedArchiveError> {
  return work.catch((error) => error instanceof DamagedArchiveError ? error : Promise.reject(error));
}

interface Watched extends Chunks {
  /** Reads whatever the consumer left, or throws what the stream threw. */
  drain(): Promise<undefined>;
  /** Shows no more chunks, though a consumer that failed may still have a read under way. */
  stop(): void;
}

/** Shows every chunk to `observe`. The stream stays open when its consumer gives up, so the rest can be hashed. */
function watch(source: Chunks, observe: (chunk: Uint8Array) => void): Watched {
  let failure: unknown;
  let stopped = false;
  async function* observed(): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of source) {
        if (stopped) return;
        observe(chunk);
        noteSpentBytes(chunk.length);
        yield chunk;
      }
    } catch (error) {
      failure = error;
      throw error;
    }
  }
  const chunks = observed();
  return {
    [Symbol.asyncIterator]: () => ({ next: () => chunks.next() }),
    async drain() {
      while (!(await chunks.next()).done);
      if (failure) throw failure;
    },
    stop() {
      stopped = true;
    },
  };
}

function mismatch({ checksum, location }: Archive, actual: string): BadContentError {
  const name = checksum.algorithm === "SHA-256" ? "SHA-256 checksum" : "BLAKE3 hash";
  return new BadContentError(`the download's ${name} does not match`, {
    details: [`expected  ${checksum.expected}`, `received  ${actual}`, `from      ${describeLocation(location)}`],
    hints: ["nothing was kept; try again, and if it stays wrong, suspect your proxy or mirror, or tell the publisher"],
  });
}
