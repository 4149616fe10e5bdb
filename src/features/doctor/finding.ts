import type { Context } from "../../core/cache/context.ts";
import { RocupError } from "../../system/base/errors.ts";

export interface Finding {
  check: string;
  ok: boolean;
  message: string;
  hints: string[];
}

/** Says what it found, or throws what is wrong. */
export type Check = (context: Context) => string | Promise<string>;

export function fault(message: string, ...hints: string[]): RocupError {
  return new RocupError(message, { hints });
}
