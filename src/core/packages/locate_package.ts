/** Where a package is downloaded from. A private repository's files answer 404 to everyone, and only the API gives them. */
import { isRecord } from "../../system/base/json.ts";
import { splitLogin } from "../../system/base/passwords.ts";
import { percentDecode } from "../../system/host/codecs.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { NetworkError } from "../../system/net/errors.ts";
import type { Reply, RequestOptions } from "../../system/net/http.ts";
import { locate, type Location } from "../../system/net/location.ts";
import { mayBeRelay } from "../../system/net/relay.ts";
import type { Context } from "../cache/context.ts";
import { openApi, requestApiOnce } from "../releases/github.ts";
import { findToken, privateRepositoryHints } from "../releases/github_token.ts";
import { readMirrorIndex } from "../releases/mirror_index.ts";
import { parseReleaseAddress, type ReleaseAddress } from "./github_address.ts";
import type { PackageUrl } from "./url.ts";

export function locatePackage(context: Context, { address }: PackageUrl): Location {
  const location = locate(context, address);
  const { mirror, "github-api": api } = context.settings.values;
  const release = parseReleaseAddress(splitLogin(address).url, api);
  if ("file" in location || !release || (mirror !== null && !mayBeRelay(context))) return location;
  const name = percentDecode(address.replace(/#.*/, "").replace(/.*\//, ""));
  let url: string | undefined;

  async function request({ headers, decode }: RequestOptions): Promise<Reply | undefined> {
    url ??= release && await findAsset(context, release, name);
    const forBytes = { headers: { ...headers, accept: "application/octet-stream" }, decode, mayBePrivate: true };
    return url === undefined ? undefined : await openApi(context, url, forBytes);
  }
  return { ...location, ifHidden: { request, hints: () => privateRepositoryHints(context, release.repository) } };
}

/** The asset's address in the API. Undefined if there is no token, or it does not see the release either. */
async function findAsset(
  context: Context,
  { repository, tag }: ReleaseAddress,
  name: string,
): Promise<string | undefined> {
  const { "github-api": api } = context.settings.values;
  // A relay may hold a token of its own. With a mirror that rocup wrote, nobody else is asked.
  const canAsk = mayBeRelay(context) ? !await readMirrorIndex(context) : await findToken(context);
  if (!canAsk) return undefined;
  const base = `${api}/repos/${repository}/releases`;
  // The download that needs this tries again by itself.
  const json = (await requestApiOnce(context, `${base}/tags/${encodeURIComponent(tag)}`, { mayBePrivate: true }))?.json;
  if (!isRecord(json) || !Array.isArray(json.assets)) return undefined;
  const asset = json.assets.find((each) => isRecord(each) && each.name === name);
  // Built from the id, since the address in the answer leads past a relay, and the token must go to the API alone.
  if (Number.isSafeInteger(asset?.id)) return `${base}/assets/${asset.id}`;
  const error = new NetworkError(`the release ${tag} of ${repository} has no file of that name`, {
    hints: [commandHint`check the address, or take one of its files: rocup add ${`${repository}@${tag}`}`],
  });
  throw Object.assign(error, { status: 404 });
}
