/** Holds the start and the end of a program's output, so that a program which prints without end cannot fill memory. */
import { concatBytes, utf8Text } from "./bytes.ts";
import { withoutColour } from "./text.ts";
import { formatSize } from "./units.ts";

export interface OutputBuffer {
  add(chunk: Uint8Array): void;
  /**
   * The output without colour codes. If it is longer than `maxBytes`, a line in the middle says how much is left out.
   *
   * @param maxBytes At most the buffer's capacity, which is the default.
   */
  text(maxBytes?: number): string;
}

const NEWLINE = 0x0a;

export function createOutputBuffer(capacity: number): OutputBuffer {
  const half = Math.ceil(capacity / 2);
  let bytes: Uint8Array = new Uint8Array();
  let [length, total] = [0, 0];

  function add(chunk: Uint8Array): void {
    if (length + chunk.length > bytes.length) {
      bytes = concatBytes([bytes, new Uint8Array(Math.min(length, half) + chunk.length)]);
    }
    bytes.set(chunk, length);
    length += chunk.length;
    total += chunk.length;
    // Dropping the middle copies half of the capacity, so it waits until the buffer is well over its capacity.
    if (length < 3 * half) return;
    bytes.copyWithin(half, length - half, length);
    length = 2 * half;
  }

  function text(maxBytes = capacity): string {
    const kept = bytes.subarray(0, length);
    if (total <= maxBytes) return withoutColour(utf8Text(kept));
    const [head, tail] = [kept.subarray(0, maxBytes / 2), kept.subarray(-maxBytes / 2)];
    // The kept start and end are trimmed to whole lines, unless they contain no line break.
    const firstLines = head.subarray(0, head.lastIndexOf(NEWLINE) + 1 || undefined);
    const lastLines = tail.subarray(tail.subarray(0, -1).indexOf(NEWLINE) + 1);
    const omitted = formatSize(total - firstLines.length - lastLines.length);
    const gap = `${firstLines.at(-1) === NEWLINE ? "" : "\n"}(${omitted} of output is left out here)\n`;
    return withoutColour(utf8Text(firstLines) + gap + utf8Text(lastLines));
  }
  return { add, text };
}
