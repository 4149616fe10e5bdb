/** The file that keeps a download's first bytes, so that a later run can resume after them. */
import fs from "node:fs";
import path from "node:path";
import { MiB } from "../base/limits.ts";
import { makeFolder, writeAll } from "../host/files.ts";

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
  let descriptor: number | undefined;
  let started: number | undefined;
  let size = 0;
  let stopped = false;
  return {
    append(chunk) {
      if (stopped) return;
      if (descriptor === undefined) makeFolder(path.dirname(file));
      started ??= performance.now();
      writeAll(descriptor ??= fs.openSync(file, "a"), chunk);
      size += chunk.length;
      stopped = size >= FAST_LINK.bytes && performance.now() - started < FAST_LINK.milliseconds;
    },
    close() {
      if (descriptor !== undefined) fs.closeSync(descriptor);
      descriptor = undefined;
    },
  };
}
