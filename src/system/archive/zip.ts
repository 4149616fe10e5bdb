import yauzl from "yauzl";
import { errorCode, errorMessage } from "../base/errors.ts";
import type { ArchiveEntry } from "./entry.ts";
import { DamagedArchiveError, UnsafeArchiveError } from "./errors.ts";

const FILE_TYPE_BITS = 0o170000;
const SYMLINK = 0o120000;
const LONGEST_LINK = 4096;

/**
 * Reads a zip from a file, not a stream: only the index at its end tells for sure where each member stops.
 * Streaming readers guess that from signatures, which can also turn up inside compressed data.
 */
export async function* zipEntries(file: string): AsyncGenerator<ArchiveEntry> {
  let zip: yauzl.ZipFile | undefined;
  try {
    zip = await yauzl.openPromise(file, { autoClose: false });
    for await (const entry of zip.eachEntry()) {
      const mode = entry.externalFileAttributes >>> 16;
      const isLink = (mode & FILE_TYPE_BITS) === SYMLINK;
      const body = readBody(zip, entry);
      if (isLink && entry.uncompressedSize > LONGEST_LINK) {
        throw new UnsafeArchiveError(entry.fileName, "is a link whose target is too long");
      }
      yield {
        name: entry.fileName,
        type: entry.fileName.endsWith("/") ? "folder" : isLink ? "symlink" : "file",
        size: entry.uncompressedSize,
        executable: (mode & 0o111) !== 0,
        target: isLink ? Buffer.concat(await Array.fromAsync(body)).toString() : "",
        body,
      };
    }
  } catch (error) {
    throw asDamage(error);
  } finally {
    await close(zip);
  }
}

async function* readBody(zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncGenerator<Uint8Array> {
  try {
    yield* await zip.openReadStreamPromise(entry);
  } catch (error) {
    throw asDamage(error);
  }
}

function asDamage(error: unknown): unknown {
  if (error instanceof UnsafeArchiveError || error instanceof DamagedArchiveError) return error;
  const escaping = /^(?:absolute path|invalid relative path): (.*)/s.exec(errorMessage(error));
  if (escaping) return new UnsafeArchiveError(escaping[1] ?? "", "leaves its folder");
  return errorCode(error)?.startsWith("E") ? error : new DamagedArchiveError(errorMessage(error), error);
}

/** Windows cannot delete the file while it is open. A member abandoned half-read may never let go, hence the timer. */
function close(zip: yauzl.ZipFile | undefined): Promise<void> | undefined {
  return zip && new Promise((resolve) => {
    const timer = setTimeout(resolve, 200);
    function closed(): void {
      clearTimeout(timer);
      resolve();
    }
    zip.once("close", closed).on("error", closed).close();
  });
}
