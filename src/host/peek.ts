import fs from "node:fs";
import { bestEffort } from "./files.ts";

/**
 * Lends `read` an open file, then puts its access time back. That time is how gc learns what `roc` has used,
 * so rocup's own look at a cached file must not move it. A user's file is left as reading leaves it, since setting
 * its times would round the modification time, and wake whatever watches it.
 */
export function peek<T>(file: string, read: (descriptor: number, stats: fs.Stats) => T, isCached = true): T {
  const descriptor = fs.openSync(file, "r");
  try {
    const before = fs.fstatSync(descriptor);
    const result = read(descriptor, before);
    if (isCached && fs.fstatSync(descriptor).atimeMs !== before.atimeMs) {
      bestEffort(() => fs.utimesSync(file, before.atimeMs / 1000, before.mtimeMs / 1000));
    }
    return result;
  } finally {
    fs.closeSync(descriptor);
  }
}
