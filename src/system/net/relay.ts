/**
 * A relay passes GitHub's files and API through unchanged, as Artifactory, Nexus and a caching nginx do. It is named by
 * the mirror and github-api settings together, and differs from a mirror that rocup wrote in having no list of its own.
 */
import { type Host, perHost } from "../host/host.ts";
import { isWebAddress } from "../host/settings/address.ts";

const findings = perHost(() => ({ isRelay: false }));

export function mayBeRelay({ settings: { values, origins } }: Host): boolean {
  return values.mirror !== null && isWebAddress(values.mirror) && origins["github-api"].source !== "default";
}

export function noteRelay(host: Host): void {
  findings(host).isRelay = true;
}

/** Whether releases are listed by the mirror, and not by the API. A relay counts as a mirror until it has been asked. */
export function listsFromMirror(host: Host): boolean {
  return host.settings.values.mirror !== null && !findings(host).isRelay;
}

export const NAME_THE_API =
  "if the mirror only relays GitHub's files, name the relay of its API too: rocup config set github-api ADDRESS";

/** Its site, its API or its storage. */
export function isGitHubHost({ hostname }: URL): boolean {
  return /(^|\.)github(usercontent)?\.com$/.test(hostname);
}
