/** Reading a file in pieces. */
import { isUnwritable, unless } from "../../base/expected_errors.ts";
import { KiB } from "../../base/limits.ts";
import { zlib } from "../codecs.ts";
import type { OpenFile } from "../runtime/interface.ts";
import { fileSystem } from "../runtime/runtime.ts";

export interface ReadOptions {
  /**
   * Puts the access time back. That time is how gc learns what `roc` has used, so rocup's own look at a cached file
   * must not move it. It is not for a user's file: setting times rounds them, and wakes whatever watches it.
   */
  keepAccessTime?: boolean;
}

/** At most the first `most` bytes of a file. */
export function readStart(file: string, most: number, options: ReadOptions = {}): Uint8Array {
  return withOpenFile(file, options, (opened) => {
    const buffer = new Uint8Array(most);
    return buffer.subarray(0, opened.read(buffer));
  });
}

export function fileCrc32(file: string, options: ReadOptions = { keepAccessTime: true }): number {
  return withOpenFile(file, options, (opened) => {
    const buffer = new Uint8Array(Math.min(opened.info().size + 1, 512 * KiB));
    let checksum = 0;
    while (true) {
      const length = opened.read(buffer);
      if (length === 0) return checksum;
      checksum = zlib().crc32(buffer.subarray(0, length), checksum);
    }
  });
}

export function* fileChunks(file: string): Generator<Uint8Array> {
  const opened = fileSystem.open(file, "r");
  try {
    while (true) {
      const buffer = new Uint8Array(256 * KiB);
      const length = opened.read(buffer);
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  } finally {
    opened.close();
  }
}

function withOpenFile<T>(file: string, { keepAccessTime }: ReadOptions, read: (opened: OpenFile) => T): T {
  const opened = fileSystem.open(file, "r");
  try {
    const before = keepAccessTime ? opened.info() : undefined;
    const result = read(opened);
    if (before && opened.info().atimeMs !== before.atimeMs) {
      unless(isUnwritable, () => fileSystem.setTimes(file, before.atimeMs / 1000, before.mtimeMs / 1000));
    }
    return result;
  } finally {
    opened.close();
  }
}
