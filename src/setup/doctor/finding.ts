import { RocupError } from "../../base/errors.ts";
import type { Context } from "../../cache/context.ts";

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
