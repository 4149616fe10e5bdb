/**
 * GNU's sparse entries leave a file's holes out. The tar library takes one for an ordinary file, and so would write
 * wrong bytes under a right hash; it does not pass the type on, so the blocks are checked before it sees them.
 */
import { RocupError } from "../base/errors.ts";

const BLOCK = 512;
const TYPE_AT = 156;
const MAGIC_AT = 257;
const SPARSE_TYPE = "S".charCodeAt(0);

export function sparseError(): RocupError {
  return new RocupError("the archive holds a sparse file, which rocup cannot unpack", {
    hints: ["let `roc` download it, or ask its publisher to pack it without --sparse"],
  });
}

export async function* refuseSparse(input: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let begun: Uint8Array = new Uint8Array();
  for await (const chunk of input) {
    let at = 0;
    if (begun.length > 0) {
      at = Math.min(BLOCK - begun.length, chunk.length);
      begun = Buffer.concat([begun, chunk.subarray(0, at)]);
      if (begun.length === BLOCK) checkBlock(begun, 0);
    }
    for (; at + BLOCK <= chunk.length; at += BLOCK) checkBlock(chunk, at);
    if (begun.length % BLOCK === 0) begun = chunk.subarray(at);
    yield chunk;
  }
}

function checkBlock(bytes: Uint8Array, at: number): void {
  if (bytes[at + TYPE_AT] !== SPARSE_TYPE) return;
  if (String.fromCharCode(...bytes.subarray(at + MAGIC_AT, at + MAGIC_AT + 8)) === "ustar  \0") throw sparseError();
}
