/** Waits for a stream's first chunk, and returns that with a stream that still has it. */
export async function peek<T>(source: AsyncIterable<T>): Promise<{ first?: T; chunks: AsyncIterable<T> }> {
  const iterator = source[Symbol.asyncIterator]();
  const start = await iterator.next();
  async function* chunks(): AsyncGenerator<T> {
    for (let next = start; !next.done; next = await iterator.next()) yield next.value;
  }
  return { first: start.value, chunks: chunks() };
}
