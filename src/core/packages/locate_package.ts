/**
 * Where a package is downloaded from. A private repository's files answer 404 to everyone, and only the API gives them.
 */
import { isRecord } from "../../system/base/json.ts";
import { splitLogin } from "../../system/base/passwords.ts";
import { percentDecode } from "../../system/host/codecs.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { NetworkError } from "../../system/net/errors.ts";
import type { Reply, RequestOptions } from "../../system/net/http.ts";
import { locate, type Location, type WebLocation } from "../../system/net/location.ts";
import type { Context } from "../cache/context.ts";
import { openApi, requestApiOnce } from "../releases/github.ts";
import { apiFor, type GitHubApi } from "../releases/github_apis.ts";
import { findToken, privateRepositoryHints } from "../releases/github_token.ts";
import { releaseSource } from "../releases/source.ts";
import { parseReleaseAddress, type ReleaseAddress } from "./github_address.ts";
import type { PackageUrl } from "./url.ts";

export function locatePackage(context: Context, { address }: PackageUrl): Location {
  const location = locate(context, address);
  const release = parseReleaseAddress(splitLogin(address).url, context.settings.values["github-api"]);
  if ("file" in location || !release) return location;
  const name = percentDecode(address.replace(/#.*/, "").replace(/.*\//, ""));
  return { ...location, ifHidden: throughApi(context, release, name) };
}

/** The source is looked up only after the ordinary download has failed, so a public package costs no extra request. */
function throughApi(context: Context, release: ReleaseAddress, name: string): WebLocation["ifHidden"] {
  let url: string | undefined;

  async function request({ headers, decode }: RequestOptions): Promise<Reply | undefined> {
    const source = await releaseSource(context);
    if (source.kind === "mirror") return undefined;
    const api = apiFor(source.apis, release.server);
    // A relay may add its own token, so it is worth asking even without credentials.
    const canAsk = source.kind === "relay" || api.authorization !== undefined || await findToken(context, api);
    if (!canAsk) return undefined;
    url ??= await findAsset(context, api, release, name);
    const forBytes = { headers: { ...headers, accept: "application/octet-stream" }, decode, mayBePrivate: true };
    return url === undefined ? undefined : await openApi(context, api, url, forBytes);
  }
  async function hints(): Promise<string[]> {
    const source = await releaseSource(context);
    if (source.kind === "mirror") return [];
    return privateRepositoryHints(context, apiFor(source.apis, release.server), release.repository);
  }
  return { request, hints };
}

/** The asset's URL in the API. Undefined if the API does not show the release either. */
async function findAsset(
  context: Context,
  api: GitHubApi,
  { repository, tag }: ReleaseAddress,
  name: string,
): Promise<string | undefined> {
  const base = `${api.url}/repos/${repository}/releases`;
  // The download that needs this lookup has its own retries.
  const page = await requestApiOnce(context, api, `${base}/tags/${encodeURIComponent(tag)}`, { mayBePrivate: true });
  const json = page?.json;
  if (!isRecord(json) || !Array.isArray(json.assets)) return undefined;
  const asset = json.assets.find((each) => isRecord(each) && each.name === name);
  // The URL is built from the asset's id. The URL in the response would bypass a relay, and the token must go only to
  // the API.
  if (Number.isSafeInteger(asset?.id)) return `${base}/assets/${asset.id}`;
  const error = new NetworkError(`the release ${tag} of ${repository} has no file of that name`, {
    hints: [commandHint`check the address, or take one of its files: rocup add ${`${repository}@${tag}`}`],
  });
  throw Object.assign(error, { status: 404 });
}
