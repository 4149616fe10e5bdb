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
    if (magic.readUInt32LE() === FRAME_MAGIC) yield frame(reader, magic, countBlock);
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
  let before = [magic, descriptor, await reader.take(1 - singleSegment + dictionaryBytes + contentSizeBytes)];
  for (let last = false; !last; before = []) {
    countBlock();
    const header = await reader.take(3);
    const bits = header.readUIntLE(0, 3);
    last = (bits & 1) === 1;
    const size = ((bits >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : bits >> 3;
    yield Buffer.concat([...before, header, await reader.take(size + (last ? checksumBytes : 0))]);
  }
}

async function skip(reader: Reader, size: number): Promise<void> {
  for (let left = size; left > 0;) left -= (await reader.take(Math.min(left, 1 << 16))).length;
}

interface Reader {
  has(size: number): Promise<boolean>;
  take(size: number): Promise<Buffer>;
}

function createReader(input: AsyncIterable<Uint8Array>): Reader {
  const chunks = input[Symbol.asyncIterator]();
  let waiting = Buffer.alloc(0);
  async function has(size: number): Promise<boolean> {
    const pieces: Uint8Array[] = [waiting];
    for (let length = waiting.length; length < size;) {
      const { done, value } = await chunks.next();
      if (done) return false;
      pieces.push(value);
      length += value.length;
    }
    if (pieces.length > 1) waiting = Buffer.concat(pieces);
    return true;
  }
  async function take(size: number): Promise<Buffer> {
    if (!await has(size)) throw new DamagedArchiveError("it is cut short");
    const taken = waiting.subarray(0, size);
    waiting = waiting.subarray(size);
    return taken;
  }
  return { has, take };
}
