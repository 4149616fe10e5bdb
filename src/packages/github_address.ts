/** Package addresses that are files of a GitHub release, as nearly all are. */
import { utf8Text } from "../base/bytes.ts";

export interface ReleaseAddress {
  /** `OWNER/REPO`. */
  repository: string;
  tag: string;
}

const RELEASE_FILE = /^https?:\/\/([^/]+)\/([\w.-]+\/[\w.-]+)\/releases\/download\/([^?#]+)\/[^/?#]+(#.*)?$/;

/** `api` is the github-api setting: another GitHub than github.com serves its files from its API's host. */
export function parseReleaseAddress(address: string, api?: string): ReleaseAddress | undefined {
  const [, host, repository, tag] = RELEASE_FILE.exec(address) ?? [];
  const isGitHub = host?.toLowerCase() === "github.com" || (api !== undefined && host === URL.parse(api)?.host);
  return isGitHub && repository && tag ? { repository, tag: percentDecoded(tag) } : undefined;
}

function percentDecoded(text: string): string {
  // Unlike `decodeURIComponent`, this does not throw on a stray `%`.
  return text.replace(
    /(%[0-9a-f]{2})+/gi,
    (run) => utf8Text(Uint8Array.from(run.slice(1).split("%"), (hex) => parseInt(hex, 16))),
  );
}
