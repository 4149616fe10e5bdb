import { RocupError } from "./errors.ts";

export const KiB = 1024;
export const MiB = 1024 * KiB;
export const GiB = 1024 * MiB;

/** A bound on what untrusted input may cost. */
export interface Limit {
  max: number;
  /** Completes "is past the limit of". */
  words: string;
}

export const LIMITS = {
  download: { max: 2 * GiB, words: "2 GiB for a download" },
  listing: { max: 64 * MiB, words: "64 MiB for a list of releases" },
  packageList: { max: MiB, words: "1 MiB for a list of packages" },
  compilerBytes: { max: 4 * GiB, words: "4 GiB for an unpacked compiler" },
  packageBytes: { max: GiB, words: "1 GiB for an unpacked package" },
  entries: { max: 100_000, words: "100,000 entries in an archive" },
  names: { max: 16 * MiB, words: "16 MiB for the names in an archive" },
  zstdFrames: { max: 20_000, words: "20,000 zstd frames" },
  zstdBlocks: { max: 1_000_000, words: "1,000,000 zstd blocks" },
  text: { max: MiB, words: "1 MiB for a header, a pin file or a settings file" },
  packages: { max: 10_000, words: "10,000 packages" },
  graphDepth: { max: 200, words: "200 levels of nested packages" },
  projectFiles: { max: 50_000, words: "50,000 files in a project" },
  redirects: { max: 10, words: "10 redirects" },
} satisfies Record<string, Limit>;

export class LimitError extends RocupError {
  constructor(subject: string, limit: Limit) {
    super(`${subject} is past the limit of ${limit.words}`, {
      hints: ["check that this is the file you meant; no setting lifts the limit"],
    });
  }
}

export function enforce(limit: Limit, amount: number, subject: string): void {
  if (amount > limit.max) throw new LimitError(subject, limit);
}
