/** Where an address is really read from: its own host, or its place in the mirror. */
import { RocupError } from "../base/errors.ts";
import { splitLogin, withoutPassword } from "../base/passwords.ts";
import { percentDecode } from "../host/codecs.ts";
import { stat } from "../host/files/read.ts";
import type { Host } from "../host/host.ts";
import { path } from "../host/paths.ts";
import { isWebAddress } from "../host/settings/address.ts";
import { NetworkError } from "./errors.ts";
import type { Reply, RequestOptions } from "./http.ts";

export interface WebLocation {
  /** Without any login, so that it can be shown. */
  url: string;
  authorization?: string;
  /** Another way to a file whose server pretends that it is not there, or shows a login page instead. */
  ifHidden?: {
    /** Undefined if that way is closed too. */
    request(options: RequestOptions): Promise<Reply | undefined>;
    /** What would open it. */
    hints(): Promise<string[]>;
  };
}

export type Location = WebLocation | { file: string };

export function locate(host: Host, address: string): Location {
  const { mirror } = host.settings.values;
  return mirror === null ? splitLogin(address) : inMirror(host, mirror, mirrorSegments(address));
}

export function inMirror(host: Host, mirror: string, segments: string[]): Location {
  if (!isWebAddress(mirror)) return { file: path.join(mirror, ...segments) };
  const url = [mirror, ...segments.map((segment) => encodeURIComponent(segment).replaceAll("%3A", ":"))].join("/");
  return { url, authorization: host.settings.logins.mirror };
}

/** `https://HOST/PATH` is at `HOST/PATH` in a mirror, percent-decoded as a web server expects it on disk. */
export function mirrorSegments(address: string): string[] {
  const url = URL.parse(address);
  const segments = url ? [url.host, ...percentDecode(url.pathname).split("/").filter(Boolean)] : [];
  // One script can serve many packages, which only the hash at the end of the query tells apart.
  const hashInQuery = /[1-9A-HJ-NP-Za-km-z]{40,}(\.tar\.zst)?$/.exec(url?.search ?? "")?.[0];
  if (hashInQuery) segments.push(hashInQuery);
  if (segments.length < 2 || segments.some((segment) => /^\.{0,2}$|[\\\0]/.test(segment))) {
    throw new RocupError(
      `${withoutPassword(address)} cannot be stored in a mirror, since its path is not a safe file name`,
      { hints: ["check the address"] },
    );
  }
  return segments;
}

export function describeLocation(location: Location): string {
  return "url" in location ? location.url : location.file;
}

export const EXTEND_MIRROR =
  "add it with `rocup mirror` on the machine that keeps the mirror, or bypass the mirror with ROCUP_MIRROR=none";

/** The hint for a file that a web mirror lacks. */
export function missingFromMirror(mirror: string): string {
  return `${EXTEND_MIRROR}; if it is a relay, it has to serve https://HOST/PATH at ${mirror}/HOST/PATH`;
}

export function mirrorFileSize(file: string): number {
  const stats = stat(file);
  if (stats?.isFile()) return stats.size;
  throw Object.assign(new NetworkError(`the mirror has no ${file}`, { hints: [EXTEND_MIRROR] }), { status: 404 });
}
