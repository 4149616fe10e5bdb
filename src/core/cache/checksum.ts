import type * as HashWasm from "hash-wasm";
import { createSha256 } from "../../system/host/codecs.ts";

export interface Hasher {
  update(bytes: Uint8Array): void;
  /** The hash, spelled as its publisher spells it. The hasher must not be used after this. */
  finish(): string;
}

/** What a download has to hash to. */
export interface Checksum {
  algorithm: "SHA-256" | "BLAKE3";
  /** Null when the user chose to go without. */
  expected: string | null;
  /** The old compiler hashes the tar inside the download. */
  of: "download" | "tar";
  createHasher(): Promise<Hasher>;
}

export function sha256Checksum(expected: string | null): Checksum {
  return {
    algorithm: "SHA-256",
    expected,
    of: "download",
    createHasher() {
      const hash = createSha256();
      return Promise.resolve({ update: (bytes) => hash.update(bytes), finish: () => hash.digest("hex") });
    },
  };
}

/** Each is a WebAssembly instance, whose memory is freed too late for there to be one for every package. */
const idleHashes: HashWasm.IHasher[] = [];

/** The package's build for BLAKE3 alone is a tenth of the size of its index, but has no types. */
export async function createBlake3(spell: (digest: Buffer) => string): Promise<Hasher> {
  const { default: library } = await import("hash-wasm/dist/blake3.umd.min.js");
  const hash = (idleHashes.pop() ?? await (library as unknown as typeof HashWasm).createBLAKE3()).init();
  function finish(): string {
    const digest = Buffer.from(hash.digest("binary"));
    idleHashes.push(hash);
    return spell(digest);
  }
  return { update: (bytes) => hash.update(bytes), finish };
}

export function base64url(digest: Buffer): string {
  return digest.toString("base64url");
}
