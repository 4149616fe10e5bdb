import { errorMessage, RocupError } from "../base/errors.ts";

/** The bytes are not a whole archive. A wrong hash, if there is one, is the better explanation. */
export class DamagedArchiveError extends RocupError {
  constructor(why: string, cause?: unknown) {
    super(`the archive is damaged: ${why}`, { hints: ["try again; if it stays so, tell its publisher"], cause });
  }
}

/** The archive is whole, but holds something that rocup will not write. */
export class UnsafeArchiveError extends RocupError {
  constructor(entry: string, why: string) {
    super(`the archive is unsafe: \`${entry.slice(0, 200)}\` ${why}`, { hints: ["tell its publisher"] });
  }
}

/**
 * Runs a library over `input`. An error of the input's own (the network, a limit) passes through as it is;
 * any other is the library's verdict on the bytes.
 */
export function separateErrors(input: AsyncIterable<Uint8Array>): {
  chunks: AsyncGenerator<Uint8Array>;
  classify(error: unknown): unknown;
} {
  let inputError: unknown;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      yield* input;
    } catch (error) {
      inputError = error;
      throw error;
    }
  }
  const classify = (error: unknown): unknown =>
    inputError ?? (error instanceof RocupError ? error : new DamagedArchiveError(errorMessage(error), error));
  return { chunks: chunks(), classify };
}
