/**
 * Streaming decompression in bounded memory. Deno's zstd and brotli decoders end without complaint on a stream
 * that is cut short, and its zstd stops after one frame, so both faults are checked here, on both runtimes.
 */
import { peek } from "../base/peek.ts";
import { KiB } from "../base/limits.ts";
import { type Decoder, zlib } from "../host/codecs.ts";
import { createWorkerDecoder, type DecodingJob } from "../host/worker_decoder.ts";
import { DamagedArchiveError, separateErrors } from "./errors.ts";
import { zstdFrames } from "./zstd_frames.ts";

export type TarFormat = "tar" | "tar.gz" | "tar.br" | "tar.zst";
type Chunks = AsyncIterable<Uint8Array>;

const OPTIONS = {
  // Each chunk costs a turn of the event loop, so zlib's default of 16 KiB is slow.
  chunkSize: 256 * KiB,
  // A stream of bytes would copy the chunks that wait into one.
  readableObjectMode: true,
  readableHighWaterMark: 2,
};

/** @param job With this, a large input is decoded on a second thread where that is faster. */
export function decompress(format: TarFormat, input: Chunks, job?: DecodingJob): Chunks {
  switch (format) {
    case "tar":
      return input;
    case "tar.gz":
      return through(createWorkerDecoder("createGunzip", OPTIONS, job) ?? zlib().createGunzip(OPTIONS), input);
    case "tar.br":
      return decompressBrotli(input);
    case "tar.zst":
      return decompressZstd(input, job);
  }
}

async function* decompressZstd(input: Chunks, job?: DecodingJob): AsyncGenerator<Uint8Array> {
  let isFirstFrame = true;
  for await (const frame of zstdFrames(input)) {
    // Most packages are small, and thousands of large buffers would be freed too late.
    const { first, chunks } = await peek(frame);
    const chunkSize = Math.min(Math.max((first?.length ?? 0) * 8, 32 * KiB), OPTIONS.chunkSize);
    // `roc bundle` writes a single frame. An archive of many small ones must not start a worker for each.
    const inWorker = isFirstFrame ? createWorkerDecoder("createZstdDecompress", OPTIONS, job) : undefined;
    isFirstFrame = false;
    yield* through(inWorker ?? zlib().createZstdDecompress({ ...OPTIONS, chunkSize }), chunks);
  }
}

/** A decoder that has seen the whole stream leaves a further byte alone; one that takes it wanted more. */
async function* decompressBrotli(input: Chunks): AsyncGenerator<Uint8Array> {
  const decoder = zlib().createBrotliDecompress(OPTIONS);
  let size = 0;
  async function* withExtraByte(): AsyncGenerator<Uint8Array> {
    for await (const chunk of input) {
      size += chunk.length;
      yield chunk;
    }
    yield new Uint8Array(1);
  }
  yield* through(decoder, withExtraByte());
  if (decoder.bytesWritten > size) throw new DamagedArchiveError("it is cut short");
}

/** Feeds the decoder while the caller reads from it, so that downloading, decoding and writing overlap. */
async function* through(decoder: Decoder, input: Chunks): AsyncGenerator<Uint8Array> {
  const { chunks, classify } = separateErrors(input);
  let outputEnded = false;
  let abandoned = false;
  let resume = (): void => {};
  decoder.on("drain", () => resume());

  const feeding = (async () => {
    for await (const chunk of chunks) {
      if (abandoned) return;
      if (outputEnded || decoder.write(chunk)) continue;
      const drained = Promise.withResolvers<void>();
      resume = drained.resolve;
      await drained.promise;
    }
    if (!outputEnded && !abandoned) decoder.end();
  })();
  feeding.catch((error) => decoder.destroy(error));

  try {
    yield* decoder;
    outputEnded = true;
    resume();
    await feeding;
  } catch (error) {
    throw classify(error);
  } finally {
    abandoned = true;
    resume();
    decoder.destroy();
  }
}
