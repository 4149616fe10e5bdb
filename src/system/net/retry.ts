import { sleep } from "../base/sleep.ts";
import type { Host } from "../host/host.ts";
import { NetworkError } from "./errors.ts";

/** Seconds. The pause doubles with each failure in a row. */
const FIRST_PAUSE = 0.2;
/** A server that asks for a longer wait than this is reported instead. */
export const LONGEST_PAUSE = 20;

export interface Retries {
  /** Waits before the next try, or throws `error` if there should be none. */
  after(error: unknown): Promise<void>;
  /** The work has got further than ever before, so earlier failures stop counting. */
  reset(): void;
}

export function createRetries(host: Host): Retries {
  const allowed = host.settings.values["net.retries"];
  let failures = 0;
  return {
    async after(error) {
      const worthIt = error instanceof NetworkError && error.transient && error.retryAfter <= LONGEST_PAUSE;
      if (!worthIt || failures >= allowed) throw error;
      failures++;
      host.log.note(`${error.message}; trying again (${failures} of ${allowed})`);
      // The jitter keeps a fleet from returning all at once.
      const backOff = Math.min(FIRST_PAUSE * 2 ** (failures - 1), LONGEST_PAUSE) * (1 + Math.random() / 4);
      await sleep(Math.max(backOff, error.retryAfter) * 1000);
    },
    reset() {
      failures = 0;
    },
  };
}

export async function withRetries<T>(host: Host, attempt: () => Promise<T>): Promise<T> {
  const retries = createRetries(host);
  while (true) {
    try {
      return await attempt();
    } catch (error) {
      await retries.after(error);
    }
  }
}
