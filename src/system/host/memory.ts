/**
 * A download leaves a trail of spent buffers. They lie outside V8's heap, so it lets tens of megabytes gather before
 * it looks. Collecting young objects more often costs less than the fresh pages that it saves.
 */
import { MiB } from "../base/limits.ts";

const COLLECT_EVERY = 2 * MiB;

/** The release build has it, through V8's `--expose-gc`. Bun frees such buffers promptly by itself. */
const { gc } = globalThis as { gc?: (options: { type: "minor" }) => void };

let uncollected = 0;

/** Counts bytes that are about to become garbage. */
export function noteSpentBytes(count: number): void {
  uncollected += count;
  if (uncollected < COLLECT_EVERY) return;
  uncollected = 0;
  gc?.({ type: "minor" });
}
