import { createTarDecoder } from "modern-tar";
import type { ArchiveEntry } from "./entry.ts";
import { separateErrors } from "./errors.ts";
import { refuseSparse, sparseError } from "./sparse.ts";

const TYPES: Record<string, ArchiveEntry["type"]> = {
  file: "file",
  directory: "folder",
  symlink: "symlink",
  link: "hardlink",
};

/** Reads ustar, pax and GNU archives. Strict mode refuses a bad header checksum or a missing end marker. */
export async function* tarEntries(input: AsyncIterable<Uint8Array>): AsyncGenerator<ArchiveEntry> {
  const { chunks, classify } = separateErrors(refuseSparse(input));
  const decoder = createTarDecoder({ strict: true });
  const writer = decoder.writable.getWriter();
  let abandoned = false;
  const feeding = (async () => {
    for await (const chunk of chunks) {
      if (abandoned) return;
      await writer.write(chunk);
    }
    await writer.close();
  })();
  // Aborting the writer passes the failure to whichever read is waiting.
  feeding.catch((error) => writer.abort(error)).catch(() => {});

  async function* read<T>(stream: ReadableStream<T>): AsyncGenerator<T> {
    try {
      yield* stream;
    } catch (error) {
      throw classify(error);
    }
  }

  try {
    for await (const { header, body } of read(decoder.readable)) {
      if (Object.keys(header.pax ?? {}).some((key) => key.startsWith("GNU.sparse."))) throw sparseError();
      yield {
        name: header.name,
        type: TYPES[header.type ?? "file"] ?? "special",
        size: header.size,
        executable: ((header.mode ?? 0) & 0o111) !== 0,
        target: header.linkname ?? "",
        body: read(body),
      };
    }
    await feeding.catch((error) => Promise.reject(classify(error)));
  } finally {
    abandoned = true;
  }
}
