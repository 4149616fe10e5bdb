/** Finds where each zstd frame ends, from its block headers alone (RFC 8878, section 3.1). */
import { enforce, LIMITS } from "../base/limits.ts";
import { DamagedArchiveError } from "./errors.ts";

const FRAME_MAGIC = 0xfd2fb528;
/** The last hex digit is free. */
const SKIPPABLE_MAGIC = 0x184d2a5;
const RUN_LENGTH_BLOCK = 1;

/** Yields each frame as a stream, which must be read to its end before the next is asked for. */
export async function* zstdFrames(input: AsyncIterable<Uint8Array>): AsyncGenerator<AsyncIterable<Uint8Array>> {
  const reader = createReader(input);
  // Empty frames and blocks unpack to nothing, so no limit on size would end a stream of them.
  let frames = 0;
  let blocks = 0;
  function countBlock(): void {
    blocks++;
    enforce(LIMITS.zstdBlocks, blocks, "the archive");
  }
  do {
    frames++;
    enforce(LIMITS.zstdFrames, frames, "the archive");
    const magic = await reader.take(4);
    if (magic.readUInt32LE() === FRAME_MAGIC) yield joinNeighbours(frame(reader, magic, countBlock));
    else if (magic.readUInt32LE() >>> 4 === SKIPPABLE_MAGIC) await skip(reader, (await reader.take(4)).readUInt32LE());
    else throw new DamagedArchiveError("it is not zstd data");
  } while (await reader.has(1));
}

async function* frame(reader: Reader, magic: Buffer, countBlock: () => void): AsyncGenerator<Uint8Array> {
  const descriptor = await reader.take(1);
  const flags = descriptor.readUInt8();
  const singleSegment = (flags >> 5) & 1;
  const contentSizeBytes = flags >> 6 ? 1 << (flags >> 6) : singleSegment;
  const dictionaryBytes = (1 << (flags & 3)) >> 1;
  const checksumBytes = flags & 4 ? 4 : 0;
  yield* [magic, descriptor];
  yield* reader.pieces(1 - singleSegment + dictionaryBytes + contentSizeBytes);
  for (let last = false; !last;) {
    countBlock();
    const header = await reader.take(3);
    const bits = header.readUIntLE(0, 3);
    last = (bits & 1) === 1;
    yield header;
    yield* reader.pieces(((bits >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : bits >> 3);
  }
  yield* reader.pieces(checksumBytes);
}

/** Pieces that lie side by side in memory become one, with no copy, so the decoder is called once for each chunk. */
async function* joinNeighbours(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let run: Uint8Array | undefined;
  for await (const piece of pieces) {
    if (run?.buffer === piece.buffer && run.byteOffset + run.length === piece.byteOffset) {
      run = new Uint8Array(run.buffer, run.byteOffset, run.length + piece.length);
    } else {
      if (run) yield run;
      run = piece;
    }
  }
  if (run) yield run;
}

async function skip(reader: Reader, size: number): Promise<void> {
  const pieces = reader.pieces(size);
  while (!(await pieces.next()).done);
}

interface Reader {
  has(size: number): Promise<boolean>;
  /** A few bytes, in one piece. */
  take(size: number): Promise<Buffer>;
  /** Any number of bytes, in the pieces that they arrived in. */
  pieces(size: number): AsyncGenerator<Buffer>;
}

function createReader(input: AsyncIterable<Uint8Array>): Reader {
  const chunks = input[Symbol.asyncIterator]();
  let waiting: Buffer = Buffer.alloc(0);
  async function has(size: number): Promise<boolean> {
    while (waiting.length < size) {
      const { done, value } = await chunks.next();
      if (done) return false;
      const chunk = Buffer.from(value.buffer, value.byteOffset, value.length);
      waiting = waiting.length > 0 ? Buffer.concat([waiting, chunk]) : chunk;
    }
    return true;
  }
  async function take(size: number): Promise<Buffer> {
    if (!await has(size)) throw new DamagedArchiveError("it is cut short");
    const taken = waiting.subarray(0, size);
    waiting = waiting.subarray(size);
    return taken;
  }
  async function* pieces(size: number): AsyncGenerator<Buffer> {
    for (let left = size; left > 0;) {
      const piece = await take(await has(1) ? Math.min(left, waiting.length) : left);
      left -= piece.length;
      yield piece;
    }
  }
  return { has, take, pieces };
}
