/** What runs on the inflating thread, and what it and its owner say to each other. */

/** Two rings of slots in shared memory, each used in order. Nothing is allocated for a chunk, which saves 20 MB. */
export interface Rings {
  input: Uint8Array[];
  output: Uint8Array[];
}

/** The next input slot holds this many bytes, or the oldest output slot is free again. */
export type ToThread = Rings | { filled: number; last: boolean } | "freed";
/** The same the other way. */
export type FromThread = "ready" | { filled: number } | "freed" | "end" | { error: string };

export interface Port<Sent, Received> {
  postMessage(message: Sent): void;
  onmessage(event: { data: Received }): void;
}

/** What zlib's streams are built on, and the only way to inflate into a buffer of one's own. */
interface Engine {
  _handle: { writeSync(...args: (number | Uint8Array)[]): void; onerror(message: string): void };
  /** After a write: the room left in the output, and the bytes left in the input. */
  _writeState: [number, number];
}

/** It is sent as text, so that no build has a file to find. It may therefore name nothing outside itself. */
export function gunzipProgram(port: Port<FromThread, ToThread>): void {
  const { createGunzip, constants } = process.getBuiltinModule("node:zlib");
  const { _handle: handle, _writeState: left } = createGunzip() as unknown as Engine;
  if (typeof handle.writeSync !== "function" || left.length !== 2) throw new Error("this zlib is built otherwise");
  const waiting: { bytes: Uint8Array; last: boolean }[] = [];
  let rings: Rings;
  let received = 0;
  let sent = 0;
  let unread = 0;
  let isOver = false;

  function finish(message: FromThread): void {
    isOver = true;
    port.postMessage(message);
  }

  function inflateOneSlot(piece: { bytes: Uint8Array; last: boolean }): void {
    const { bytes, last } = piece;
    const slot = rings.output[sent % rings.output.length]!;
    handle.writeSync(last ? constants.Z_FINISH : constants.Z_NO_FLUSH, bytes, 0, bytes.length, slot, 0, slot.length);
    if (isOver) return;
    const [room, rest] = left;
    if (room < slot.length) {
      sent++;
      unread++;
      port.postMessage({ filled: slot.length - room });
    }
    piece.bytes = bytes.subarray(bytes.length - rest);
    if (room === 0) return;
    // Input that zlib leaves, though it has room, lies past the end of the stream.
    if (last || rest > 0) return finish("end");
    waiting.shift();
    port.postMessage("freed");
  }

  handle.onerror = (error) => finish({ error });
  port.onmessage = ({ data }) => {
    if (data === "freed") unread--;
    else if ("input" in data) rings = data;
    else {
      waiting.push({ bytes: rings.input[received % rings.input.length]!.subarray(0, data.filled), last: data.last });
      received++;
    }
    while (!isOver && waiting[0] && unread < rings.output.length) inflateOneSlot(waiting[0]);
  };
  port.postMessage("ready");
}
