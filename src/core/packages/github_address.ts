/** Package addresses that are files of a GitHub release, as nearly all are. */
import { percentDecode } from "../../system/host/codecs.ts";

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
  // Dots alone would lead to another of the API's paths.
  const climbs = /(^|\/)\.\.?(\/|$)/.test(`${repository}/${percentDecode(tag ?? "")}`);
  return isGitHub && repository && tag && !climbs
    ? { repository, tag: tag.includes("%") ? percentDecode(tag) : tag }
    : undefined;
}
