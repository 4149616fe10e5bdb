/** A mirror's `releases.json`: the compilers that it holds, with the fields of GitHub's API. */
import { RocupError } from "../../system/base/errors.ts";
import { isRecord } from "../../system/base/json.ts";
import type { Host } from "../../system/host/host.ts";
import { readDocument, wrongContent } from "../../system/net/document.ts";
import { describeLocation, inMirror } from "../../system/net/location.ts";
import { parseDigest, parseReleases, type Release } from "./release.ts";

export const MIRROR_INDEX = "releases.json";

const REWRITE = `where the mirror is kept, delete its ${MIRROR_INDEX} and run \`rocup mirror FOLDER --roc VERSION\` ` +
  "for each compiler; its archives are not downloaded again";

export async function readMirrorIndex(host: Host, mirror: string): Promise<Release[]> {
  const location = inMirror(host, mirror, [MIRROR_INDEX]);
  return parseMirrorIndex(host, describeLocation(location), await readDocument(host, location));
}

/** A broken entry costs only itself, but is named: a compiler would otherwise seem not to be in the mirror. */
export function parseMirrorIndex(host: Host, address: string, text: string): Release[] {
  const broken = (why: string): string => `the mirror's list of releases is broken: ${address} ${why}`;
  let json: unknown;
  try {
    json = JSON.parse(text.trim());
  } catch (cause) {
    if (text.trim() === "") throw new RocupError(broken("is empty"), { hints: [REWRITE] });
    throw wrongContent(address, text) ?? new RocupError(broken("is not valid JSON"), { hints: [REWRITE], cause });
  }
  if (!isRecord(json) || !Array.isArray(json.releases)) {
    throw new RocupError(broken("has no list named `releases`"), { hints: [REWRITE] });
  }
  const releases = parseReleases(json.releases);
  const faults = json.releases.flatMap((entry, index) => {
    const fault = findFault(entry);
    return fault ? [`entry ${index + 1} ${fault}`] : [];
  });
  if (faults.length === 0) return releases;
  const message = broken("has entries that cannot be read");
  const advice = { details: faults.slice(0, 5), hints: [REWRITE] };
  if (!releases.some(({ builds }) => Object.keys(builds).length > 0)) throw new RocupError(message, advice);
  host.log.warn(message, advice);
  return releases;
}

function findFault(entry: unknown): string | undefined {
  if (!isRecord(entry) || typeof entry.tag_name !== "string") return "has no tag_name";
  if (!Array.isArray(entry.assets)) return "has no list of assets";
  for (const asset of entry.assets) {
    if (!isRecord(asset) || typeof asset.name !== "string") return "has an asset with no name";
    if (typeof asset.browser_download_url !== "string") return "has an asset with no browser_download_url";
    if (asset.digest && !parseDigest(asset.digest)) return "has a digest that is not `sha256:` and 64 hex digits";
  }
  return undefined;
}
