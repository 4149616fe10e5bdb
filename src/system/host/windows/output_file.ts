/**
 * Collects a program's output through a file, for Windows. There is no shell there to join stdout and stderr into one
 * pipe, and Deno's pipes crash now and then under Wine. rocup reads the file as it grows, and empties it to keep it
 * small.
 */
import { diskAllows } from "../../base/expected_errors.ts";
import { KiB, MiB } from "../../base/limits.ts";
import { temporaryPath } from "../files/atomic.ts";
import { removeIfAllowed } from "../files/write.ts";

export interface OutputFile {
  /** The descriptor to give to the program, for both of its streams. */
  descriptor: number;
  /** Passes on the rest of the output, and deletes the file. */
  close(): void;
}

const POLL_MILLISECONDS = 25;
/**
 * The size at which the file is emptied. That can lose a few bytes that arrive at the same moment, so the size is
 * large.
 */
const MAX_FILE_BYTES = 8 * MiB;

export function openOutputFile(folder: string, onOutput: (chunk: Uint8Array) => void): OutputFile {
  const fs = process.getBuiltinModule("node:fs");
  const file = temporaryPath(folder);
  // In append mode the program's next write goes to the new end of an emptied file.
  const descriptor = fs.openSync(file, "a");
  const reading = fs.openSync(file, "r+");
  const buffer = new Uint8Array(64 * KiB);
  let position = 0;

  /** Stops at the size that the file has now, since a program that keeps printing would never let it catch up. */
  function readNewOutput(): void {
    for (const { size } = fs.fstatSync(reading); position < size;) {
      const length = fs.readSync(reading, buffer, 0, buffer.length, position);
      if (length === 0) return;
      position += length;
      onOutput(buffer.subarray(0, length));
    }
  }
  const timer = setInterval(() => {
    readNewOutput();
    if (position < MAX_FILE_BYTES) return;
    readNewOutput();
    if (diskAllows(() => fs.ftruncateSync(reading, 0))) position = 0;
  }, POLL_MILLISECONDS);

  function close(): void {
    clearInterval(timer);
    readNewOutput();
    for (const each of [descriptor, reading]) fs.closeSync(each);
    removeIfAllowed(file);
  }
  return { descriptor, close };
}
