/** The parts of Deno's own API that rocup uses, typed here so that the source also checks where that API is unknown. */
export interface DenoApi {
  build: { standalone: boolean };
  stdin: Stream;
  stdout: Stream;
  stderr: Stream;
  createHttpClient(options: { caCerts: string[] }): unknown;
  dlopen<Name extends string>(
    library: string,
    functions: Record<Name, { parameters: string[]; result: string }>,
  ): { symbols: Record<Name, (...args: unknown[]) => unknown> };
  UnsafePointer: { of(buffer: Uint8Array): unknown; value(pointer: unknown): bigint };
}

interface Stream {
  isTerminal(): boolean;
}

/** Undefined on Bun. */
export const deno: DenoApi | undefined = (globalThis as unknown as { Deno?: DenoApi }).Deno;
