/** Gets the list of packages: roc-awesome, or the file that the `package-index` setting names. */
import type { Context } from "../../../core/cache/context.ts";
import { shortName } from "../../../core/cache/layout.ts";
import { requestApi } from "../../../core/releases/github.ts";
import { githubApis } from "../../../core/releases/github_apis.ts";
import { fileText } from "../../../core/releases/github_file.ts";
import { releaseSource } from "../../../core/releases/source.ts";
import { RocupError } from "../../../system/base/errors.ts";
import { isUnwritable, unless } from "../../../system/base/expected_errors.ts";
import { isRecord } from "../../../system/base/json.ts";
import { enforce, LIMITS } from "../../../system/base/limits.ts";
import { DAY } from "../../../system/base/units.ts";
import { writeAtomically } from "../../../system/host/files/atomic.ts";
import { readJson, readSmallText } from "../../../system/host/files/read.ts";
import { path } from "../../../system/host/paths.ts";
import { isWebAddress } from "../../../system/host/settings/address.ts";
import { readDocument, wrongContent } from "../../../system/net/document.ts";
import { OfflineError } from "../../../system/net/errors.ts";
import { type ListEntry, parsePackageList } from "./parse_list.ts";

export const COMMUNITY_LIST = "lukewilliamboswell/roc-awesome";

const MAX_CACHE_AGE = DAY;

interface CachedList {
  /** In seconds since 1970. */
  downloadedAt: number;
  markdown: string;
}

/** Uses the cached copy if that is less than a day old, or if the list cannot be downloaded. */
export async function readPackageList(context: Context): Promise<ListEntry[]> {
  const { "package-index": location, offline } = context.settings.values;
  if (location !== null && !isWebAddress(location)) return readLocalList(location);

  const file = path.join(context.layout.packageLists, `${shortName(location ?? githubApis(context).public.url)}.json`);
  const cached = readCachedList(file);
  const age = context.now() - (cached?.downloadedAt ?? 0);
  if (cached && (offline || (age >= 0 && age < MAX_CACHE_AGE))) return parsePackageList(cached.markdown);
  try {
    if (offline) throw new OfflineError(context, "it has not been downloaded yet");
    const markdown = location === null
      ? await downloadCommunityList(context)
      : await readDocument(context, { url: location, authorization: context.settings.logins["package-index"] });
    const entries = parseOrRefuse(location ?? COMMUNITY_LIST, markdown);
    const list: CachedList = { downloadedAt: context.now(), markdown };
    unless(isUnwritable, () => writeAtomically(file, JSON.stringify(list)));
    return entries;
  } catch (error) {
    if (!cached || !(error instanceof RocupError)) throw error;
    const day = new Date(cached.downloadedAt * 1000).toJSON()?.slice(0, 10);
    context.log.warn(`cannot download the list of packages, so its copy of ${day} is used: ${error.message}`);
    return parsePackageList(cached.markdown);
  }
}

function readLocalList(file: string): ListEntry[] {
  const markdown = readSmallText(file)?.text;
  if (markdown !== undefined) return parseOrRefuse(file, markdown);
  throw new RocupError(`there is no file ${file}`, { hints: ["check the setting: rocup config get package-index"] });
}

function readCachedList(file: string): CachedList | undefined {
  const json = readJson(file);
  if (!isRecord(json) || typeof json.downloadedAt !== "number" || typeof json.markdown !== "string") return undefined;
  return { downloadedAt: json.downloadedAt, markdown: json.markdown };
}

/** The API is used in place of the raw file's own host, so that the list takes the same route and token as releases. */
async function downloadCommunityList(context: Context): Promise<string> {
  const source = await releaseSource(context);
  if (source.kind === "mirror") {
    throw new RocupError("a mirror does not hold it, and rocup asks no other server while one is set", {
      hints: ["name a list of your own: rocup config set package-index URL", "or ask GitHub: set ROCUP_MIRROR=none"],
    });
  }
  const api = source.apis.public;
  const markdown = fileText((await requestApi(context, api, `${api.url}/repos/${COMMUNITY_LIST}/readme`))?.json);
  if (markdown !== undefined) return markdown;
  throw new RocupError(`GitHub has no README for ${COMMUNITY_LIST}`, {
    hints: ["if the list has moved, name its new place: rocup config set package-index URL"],
  });
}

/** A page with no entries is most likely a login page or a mistake, and must not replace a good copy. */
function parseOrRefuse(location: string, markdown: string): ListEntry[] {
  enforce(LIMITS.packageList, markdown.length, location);
  const wrong = wrongContent(location, markdown);
  const entries = parsePackageList(markdown);
  if (entries.length > 0) return entries;
  throw wrong ?? new RocupError(`${location} lists no packages`, {
    hints: ["below a heading such as `## Packages`, write one line for each: - [OWNER/REPO](URL): description"],
  });
}
