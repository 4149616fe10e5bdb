import { RocupError } from "../base/errors.ts";
import type { Host } from "../host/host.ts";

/** A request failed. Whatever was received before it is still good. */
export class NetworkError extends RocupError {
  /** Trying again may help. */
  transient = false;
  /** Seconds that the server asked for first. */
  retryAfter = 0;
  status?: number;
}

/** The network is needed, but switched off. */
export class OfflineError extends NetworkError {
  constructor(host: Host, needed: string) {
    const { source } = host.settings.origins.offline;
    super(`${needed}, and rocup is offline`, {
      hints: [source === "--offline" ? "run it again without --offline" : `offline is set by ${source}`],
    });
  }
}

/** A signed address carries its secret in the query. */
export function withoutQuery(url: URL): string {
  return url.href.replace(/[?#].*/, "");
}
