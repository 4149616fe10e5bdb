/** The file that keeps a download's first bytes, so that a later run can resume after them. */
import { MiB } from "../base/limits.ts";
import { type FileWriter, makeFolder, openWriter } from "../host/files/write.ts";
import { path } from "../host/paths.ts";

/**
 * On a link this fast, writing every byte twice costs more than resuming could save. So once the first bytes have
 * come that quickly the file stops growing; what it holds by then is still a start to resume from.
 */
const FAST_LINK = { bytes: 16 * MiB, milliseconds: 300 };

export interface PartialWriter {
  append(chunk: Uint8Array): void;
  close(): void;
}

export function createPartialWriter(file: string): PartialWriter {
  let writer: FileWriter | undefined;
  let started: number | undefined;
  let size = 0;
  let stopped = false;
  return {
    append(chunk) {
      if (stopped) return;
      if (!writer) makeFolder(path.dirname(file));
      writer ??= openWriter(file, { existing: "append" });
      // The wait after the first chunk is for the unpacker to load, and says nothing of the link.
      if (size > 0) started ??= performance.now();
      writer.write(chunk);
      size += chunk.length;
      stopped = size >= FAST_LINK.bytes && performance.now() - (started ?? 0) < FAST_LINK.milliseconds;
    },
    close() {
      writer?.close();
      writer = undefined;
    },
  };
}
