/** Compression, hashing and address decoding from the runtime. Each module loads on first use, as most commands need none. */
import type { Duplex } from "node:stream";
import type Zlib from "node:zlib";

export type Decoder = Duplex;

export function zlib(): typeof Zlib {
  return process.getBuiltinModule("node:zlib");
}

export function createSha256(): { update(bytes: Uint8Array): unknown; digest(encoding: "hex"): string } {
  return process.getBuiltinModule("node:crypto").createHash("sha256");
}

/** Unlike `decodeURIComponent`, it leaves a stray `%` as it is. */
export function percentDecode(text: string): string {
  return process.getBuiltinModule("node:querystring").unescape(text);
}
