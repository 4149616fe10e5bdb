/**
 * Gunzip on a thread of its own. Deno's zlib works on the calling thread, where inflating a compiler would take turns
 * with downloading, hashing and writing it.
 */
import type { Duplex } from "node:stream";
import { KiB } from "../../base/limits.ts";
import { type FromThread, gunzipProgram, type Port, type Rings, type ToThread } from "./gunzip_program.ts";

export interface GunzipThread {
  /** The decoder, for one stream; undefined if the thread could not start. */
  decoder(): Promise<Duplex | undefined>;
  stop(): void;
}

interface Thread extends Port<ToThread, FromThread> {
  onerror(event: { message: string; preventDefault(): void }): void;
  terminate(): void;
}

/** Each slot costs both threads a message, so they are large. Machine code inflates to a little over twice its size. */
const INPUT = { slots: 4, bytes: 192 * KiB };
const OUTPUT = { slots: 4, bytes: 512 * KiB };

export function startGunzipThread(): GunzipThread {
  const { Worker } = globalThis as unknown as { Worker: new (url: string, options: object) => Thread };
  const program = encodeURIComponent(`(${gunzipProgram})(self)`);
  const thread = new Worker(`data:text/javascript,${program}`, { type: "module" });
  const started = new Promise<boolean>((resolve) => {
    thread.onmessage = () => resolve(true);
    thread.onerror = (event) => {
      event.preventDefault();
      resolve(false);
    };
  });
  return { decoder: async () => await started ? decoderOn(thread) : undefined, stop: () => thread.terminate() };
}

function createRing({ slots, bytes }: { slots: number; bytes: number }): Uint8Array[] {
  return Array.from({ length: slots }, () => new Uint8Array(new SharedArrayBuffer(bytes)));
}

function decoderOn(thread: Thread): Duplex {
  const rings: Rings = { input: createRing(INPUT), output: createRing(OUTPUT) };
  const feeder = createFeeder(thread, rings.input);
  /** The length of each output slot that waits to be read; null is the end. */
  const waiting: (number | null)[] = [];
  let taken = 0;
  let isWanted = false;

  function deliver(): void {
    const length = isWanted ? waiting.shift() : undefined;
    if (length === undefined) return;
    const chunk = length === null ? null : rings.output[taken % OUTPUT.slots]?.slice(0, length);
    taken++;
    isWanted = false;
    thread.postMessage("freed");
    decoder.push(chunk);
  }

  const decoder = new (process.getBuiltinModule("node:stream").Duplex)({
    write: (chunk: Uint8Array, _encoding, done) => feeder.feed(chunk, done),
    final(done) {
      feeder.end();
      done();
    },
    read() {
      isWanted = true;
      deliver();
    },
    // Chunks would otherwise be copied into one.
    readableObjectMode: true,
    readableHighWaterMark: 1,
  });
  thread.onmessage = ({ data }) => {
    if (data === "freed") feeder.slotFreed();
    else if (typeof data === "string") waiting.push(null);
    else if ("filled" in data) waiting.push(data.filled);
    else decoder.destroy(new Error(data.error));
    deliver();
  };
  thread.onerror = (event) => {
    event.preventDefault();
    decoder.destroy(new Error(event.message));
  };
  thread.postMessage(rings);
  return decoder;
}

interface Feeder {
  /** Calls `done` once all of the chunk is in the ring, and there is room for more. */
  feed(chunk: Uint8Array, done: () => void): void;
  end(): void;
  slotFreed(): void;
}

function createFeeder(thread: Thread, ring: Uint8Array[]): Feeder {
  let sent = 0;
  let freed = 0;
  let filled = 0;
  let resume: (() => void) | undefined;

  function send(last: boolean): void {
    thread.postMessage({ filled, last });
    sent++;
    filled = 0;
  }

  function feed(chunk: Uint8Array, done: () => void): void {
    let rest = chunk;
    while (sent - freed < ring.length) {
      if (rest.length === 0) return done();
      const piece = rest.subarray(0, INPUT.bytes - filled);
      ring[sent % ring.length]?.set(piece, filled);
      filled += piece.length;
      rest = rest.subarray(piece.length);
      if (filled === INPUT.bytes) send(false);
    }
    resume = () => feed(rest, done);
  }

  function slotFreed(): void {
    const waiter = resume;
    resume = undefined;
    freed++;
    waiter?.();
  }

  return { feed, end: () => send(true), slotFreed };
}
