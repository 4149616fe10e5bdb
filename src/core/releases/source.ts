/**
 * Where releases are listed: by a mirror, by GitHub's API through a relay, or by the API directly.
 *
 * A mirror is a folder that `rocup mirror` wrote, with its own `releases.json`. While one is set, no other server is
 * asked. A relay (Artifactory, Nexus, nginx) passes GitHub's files and API through, and has no `releases.json`.
 *
 * The settings usually decide. Only when `mirror` is a URL and `github-api` is set too does it take a request, for
 * `releases.json`. That request is made when the source is first needed, and its result holds for the whole command.
 */
import { type Host, perHost } from "../../system/host/host.ts";
import { isWebAddress } from "../../system/host/settings/address.ts";
import { WrongContentError } from "../../system/net/document.ts";
import { NetworkError } from "../../system/net/errors.ts";
import { type GitHubApis, githubApis } from "./github_apis.ts";
import { readMirrorIndex } from "./mirror_index.ts";
import type { Release } from "./release.ts";

export type ReleaseSource =
  | {
    kind: "mirror";
    location: string;
    /** Hints for someone who may have meant a relay, but has not set `github-api`. */
    relayHints: string[];
    readIndex(): Promise<Release[]>;
  }
  | { kind: "relay"; location: string; apis: GitHubApis }
  | { kind: "direct"; apis: GitHubApis };

/** The statuses with which relays answer a path that they do not serve. */
const NO_SUCH_FILE = [400, 403, 404, 410];

const SET_THE_API =
  "if the mirror only relays GitHub's files, name the relay of its API too: rocup config set github-api ADDRESS";

const probes = perHost((): { result?: Promise<ReleaseSource> } => ({}));

export function releaseSource(host: Host): Promise<ReleaseSource> {
  const { values: { mirror, offline }, origins } = host.settings;
  if (mirror === null) return Promise.resolve({ kind: "direct", apis: githubApis(host) });
  if (!isWebAddress(mirror)) return Promise.resolve(mirrorSource(host, mirror));
  if (origins["github-api"].source === "default") {
    return Promise.resolve(mirrorSource(host, mirror, { relayHints: [SET_THE_API] }));
  }
  // Offline there is no way to tell. A relay's source falls back to the cached lists, which serve a mirror as well.
  if (offline) return Promise.resolve(relaySource(host, mirror));
  const probe = probes(host);
  probe.result ??= probeMirror(host, mirror).catch((error) => {
    // A failed request decides nothing, so the next caller asks again.
    probe.result = undefined;
    throw error;
  });
  return probe.result;
}

async function probeMirror(host: Host, location: string): Promise<ReleaseSource> {
  try {
    return mirrorSource(host, location, { firstIndex: await readMirrorIndex(host, location) });
  } catch (error) {
    if (isMissingIndex(error)) return relaySource(host, location);
    throw error;
  }
}

function relaySource(host: Host, location: string): ReleaseSource {
  return { kind: "relay", location, apis: githubApis(host) };
}

function mirrorSource(
  host: Host,
  location: string,
  { relayHints = [], firstIndex }: { relayHints?: string[]; firstIndex?: Release[] } = {},
): ReleaseSource {
  // The probe's copy serves one call. Later calls read again, since a mirror can be extended while a program runs.
  const unused = firstIndex ? [firstIndex] : [];
  async function readIndex(): Promise<Release[]> {
    try {
      return unused.pop() ?? await readMirrorIndex(host, location);
    } catch (error) {
      if (isMissingIndex(error)) error.hints.push(...relayHints);
      throw error;
    }
  }
  return { kind: "mirror", location, relayHints, readIndex };
}

function isMissingIndex(error: unknown): error is NetworkError {
  return error instanceof WrongContentError ||
    (error instanceof NetworkError && NO_SUCH_FILE.includes(error.status ?? 0));
}
