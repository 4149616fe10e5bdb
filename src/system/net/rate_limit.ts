/** Servers that ask for a pause. GitHub may ban a client that does not make one. */
import { sleep } from "../base/sleep.ts";
import { formatSpan } from "../base/units.ts";
import { type Host, perHost } from "../host/host.ts";
import { NetworkError } from "./errors.ts";
import type { Reply } from "./http.ts";
import { isGitHubHost } from "./github_hosts.ts";
import { LONGEST_PAUSE } from "./retry.ts";

/** Seconds: what GitHub documents for a limit that comes with no time. */
export const GITHUB_DEFAULT_WAIT = 60;

/** The seconds that a refusal asks for, if it asks. */
export function askedWait(host: Host, { status, headers, route }: Reply): number | undefined {
  if (![403, 429, 503].includes(status)) return undefined;
  const text = headers.get("retry-after")?.trim() ?? "";
  const seconds = /^\d+$/.test(text) ? Number(text) : /^[A-Z]/.test(text) ? Date.parse(text) / 1000 - host.now() : NaN;
  if (!Number.isNaN(seconds)) return Math.max(seconds, 0);
  const isGitHubs = isGitHubHost(route.url) ||
    (route.redirects === 0 && route.url.pathname.includes("/releases/download/"));
  return status === 429 && isGitHubs ? GITHUB_DEFAULT_WAIT : undefined;
}

/** "at 09:00 UTC (in 1 hour)". The minute is rounded up, so that it is never too early. */
export function describeWait(host: Host, seconds: number): string {
  const clock = new Date(Math.ceil((host.now() + seconds) / 60) * 60_000).toJSON()?.slice(11, 16);
  return `${clock ? `at ${clock} UTC ` : ""}(in ${formatSpan(seconds)})`;
}

interface Pause {
  /** By `performance.now()`. */
  end: number;
  /** Callers add to an error's message, so each gets its own. */
  copyError(): NetworkError;
}

const pausesOf = perHost(() => new Map<string, Pause>());

/** Once `server` has asked one request to wait, the others wait too; or if that is too long, they fail as it did. */
export async function respectingPause<T>(host: Host, server: string, attempt: () => Promise<T>): Promise<T> {
  const pause = pausesOf(host).get(server);
  const left = (pause?.end ?? 0) - performance.now();
  if (pause && left > LONGEST_PAUSE * 1000) throw pause.copyError();
  if (left > 0) await sleep(left);
  try {
    return await attempt();
  } catch (error) {
    if (error instanceof NetworkError && error.retryAfter > 0) {
      const saved = copy(error);
      pausesOf(host).set(server, { end: performance.now() + error.retryAfter * 1000, copyError: () => copy(saved) });
    }
    throw error;
  }
}

function copy(error: NetworkError): NetworkError {
  const Kind = error.constructor as typeof NetworkError;
  return Object.assign(new Kind(error.message), error, { hints: [...error.hints], details: [...error.details] });
}
