/**
 * Runs one of zlib's decoders on a second thread. Bun's zlib does that by itself. Deno's runs on the main thread, where
 * a large download also has to be received, hashed and written, and decoding takes about half of the time.
 *
 * The main thread sees an ordinary stream. Each direction has only a few chunks under way at a time, so memory stays
 * bounded even for an archive that expands without end.
 */
import type { DuplexOptions } from "node:stream";
import { errorMessage, RocupError } from "../base/errors.ts";
import { MiB } from "../base/limits.ts";
import type { Decoder } from "./codecs.ts";
import { deno } from "./runtime/deno.ts";

export type DecoderName = "createGunzip" | "createZstdDecompress";
export type DecoderOptions = DuplexOptions & { chunkSize: number };

export interface DecodingJob {
  /** The size of the compressed input, or 0 if that is not known. */
  inputBytes: number;
  /**
   * The caller aborts this signal when it has stopped reading. That ends the worker thread, which would otherwise keep
   * the process alive.
   */
  signal: AbortSignal;
}

/** The worker could not run. The input is not to blame, and can be decoded on the main thread instead. */
export class WorkerError extends RocupError {}

type ToWorker =
  | { kind: "start"; name: DecoderName; options: DecoderOptions; maxUnread: number }
  | { kind: "input"; bytes: Uint8Array }
  | { kind: "end of input" }
  | { kind: "output was read"; count: number };

type FromWorker =
  | { kind: "output"; bytes: Uint8Array }
  | { kind: "input was decoded" }
  | { kind: "end of output" }
  | { kind: "error"; message: string };

/** Starting a worker takes 20 to 50 ms, which a smaller download does not win back. */
const MIN_INPUT_BYTES = 12 * MiB;

/**
 * The limit on chunks in flight in each direction. It is high enough that neither thread waits for the other's next
 * message.
 */
const MAX_CHUNKS_UNDER_WAY = 8;

/** A worker takes about 30 MB, so there is only one at a time. Other downloads are decoded on the main thread. */
let isWorkerRunning = false;

/** Undefined if a second thread would not help with this job. */
export function createWorkerDecoder(
  name: DecoderName,
  options: DecoderOptions,
  job?: DecodingJob,
): Decoder | undefined {
  if (!deno || !job || job.inputBytes < MIN_INPUT_BYTES || job.signal.aborted) return undefined;
  if (isWorkerRunning || navigator.hardwareConcurrency < 2) return undefined;
  const worker = startWorker();
  isWorkerRunning = true;
  const decoder = streamThrough(worker, options);
  worker.postMessage({ kind: "start", name, options, maxUnread: MAX_CHUNKS_UNDER_WAY } satisfies ToWorker);
  job.signal.addEventListener("abort", () => decoder.destroy());
  return decoder;
}

function startWorker(): Worker {
  try {
    // The code goes in the URL, so that the worker needs no file of its own in the executable or the library.
    return new Worker(`data:text/javascript,${encodeURIComponent(`(${runInWorker})()`)}`, { type: "module" });
  } catch (cause) {
    throw new WorkerError(`cannot start a worker thread: ${errorMessage(cause)}`, { cause });
  }
}

function streamThrough(worker: Worker, options: DuplexOptions): Decoder {
  const send = (message: ToWorker, transfer: ArrayBuffer[] = []): void => worker.postMessage(message, transfer);
  let undecoded = 0;
  let unacknowledged = 0;
  let continueWriting: (() => void) | undefined;

  const stream = new (process.getBuiltinModule("node:stream").Duplex)({
    ...options,
    write(chunk: Uint8Array, _encoding, done): void {
      // A transfer takes the whole underlying buffer away, and the caller may still need the rest of it.
      const bytes = new Uint8Array(chunk);
      send({ kind: "input", bytes }, [bytes.buffer]);
      undecoded++;
      if (undecoded < MAX_CHUNKS_UNDER_WAY) done();
      else continueWriting = done;
    },
    final(done): void {
      send({ kind: "end of input" });
      done();
    },
    read(): void {
      // Acknowledge the output in batches, because each message costs time on both threads.
      if (unacknowledged < MAX_CHUNKS_UNDER_WAY / 2) return;
      send({ kind: "output was read", count: unacknowledged });
      unacknowledged = 0;
    },
    destroy(error, done): void {
      worker.terminate();
      isWorkerRunning = false;
      done(error);
    },
  });

  worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => {
    if (data.kind === "output") {
      unacknowledged++;
      stream.push(data.bytes);
    } else if (data.kind === "input was decoded") {
      undecoded--;
      const done = continueWriting;
      continueWriting = undefined;
      done?.();
    } else if (data.kind === "end of output") stream.push(null);
    else stream.destroy(new Error(data.message));
  };
  worker.onerror = (event): void => {
    event.preventDefault();
    stream.destroy(new WorkerError(`the worker thread failed: ${event.message}`));
  };
  return stream;
}

/** This function is turned into text, so it must use nothing from outside itself but globals. */
function runInWorker(): void {
  const scope = globalThis as unknown as {
    onmessage(event: MessageEvent<ToWorker>): void;
    postMessage(message: FromWorker, transfer?: ArrayBuffer[]): void;
    gc?(options: { type: "minor" }): void;
  };
  // memory.ts says why spent buffers are collected often. More often than this, the chunks that are still under way
  // survive two collections, and then only a slow, full one frees them.
  const CHUNKS_PER_COLLECTION = 16;
  let decoder: Decoder | undefined;
  let unread = 0;
  let outputs = 0;

  function start({ name, options, maxUnread }: Extract<ToWorker, { kind: "start" }>): Decoder {
    const started = process.getBuiltinModule("node:zlib")[name](options);
    started.on("data", (chunk: Uint8Array) => {
      const bytes = new Uint8Array(chunk);
      scope.postMessage({ kind: "output", bytes }, [bytes.buffer]);
      unread++;
      if (unread >= maxUnread) started.pause();
      outputs++;
      if (outputs % CHUNKS_PER_COLLECTION === 0) scope.gc?.({ type: "minor" });
    });
    started.on("end", () => scope.postMessage({ kind: "end of output" }));
    started.on("error", ({ message }) => scope.postMessage({ kind: "error", message }));
    return started;
  }

  scope.onmessage = ({ data }): void => {
    if (data.kind === "start") decoder = start(data);
    else if (data.kind === "input") decoder?.write(data.bytes, () => scope.postMessage({ kind: "input was decoded" }));
    else if (data.kind === "end of input") decoder?.end();
    else {
      unread -= data.count;
      decoder?.resume();
    }
  };
}
