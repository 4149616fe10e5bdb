/** From a clue to a published compiler. */
import type { Context } from "../../cache/context.ts";
import { findInstalled, listInstalled } from "../../compilers/installed.ts";
import { machineTarget } from "../../host/machine_target.ts";
import { OfflineError } from "../../net/http.ts";
import { findReleases } from "../../releases/catalog.ts";
import { type Identity, isAlpha, newestFirst, rank } from "../../releases/identity.ts";
import { nightlyHistory } from "../../releases/list_published.ts";
import { buildFor } from "../../releases/release.ts";
import { NotPublishedError, resolveRelease } from "../../releases/resolve.ts";
import { channelSpec, tryParseVersion, type VersionSpec } from "../../releases/version.ts";
import type { Clue } from "./clues.ts";

/** Before this day there was only the old compiler. */
const NIGHTLIES_SINCE = "2025-10-24";

/** The compilers that can be had, each list asked for only when it is needed. */
export interface Candidates {
  named(spec: VersionSpec): Promise<Identity | undefined>;
  nightlies(through?: string): Promise<Identity[]>;
  releases(): Promise<Identity[]>;
}

export async function followClue(clue: Clue, candidates: Candidates): Promise<Identity | undefined> {
  const { day, prefersRelease } = clue;
  const isOld = day !== undefined && day < NIGHTLIES_SINCE;
  const spec = tryParseVersion(clue.version ?? "");
  const named = spec && (spec.kind === "release" || !isOld) ? await candidates.named(spec) : undefined;
  if (named || day === undefined) return named;
  if (isOld) return newestBy(day, (await candidates.releases()).filter(({ name }) => isAlpha(name)));
  const releases = prefersRelease ? (await candidates.releases()).filter(({ date }) => date <= day) : [];
  return rank(channelSpec("stable"), releases)[0] ??
    newestBy(day, rank(channelSpec("nightly"), await candidates.nightlies(day)));
}

/** The newest that there was on a day; or the oldest, if all came later. */
function newestBy(day: string, compilers: Identity[]): Identity | undefined {
  const sorted = newestFirst(compilers);
  return sorted.find(({ date }) => date <= day) ?? sorted.at(-1);
}

/** What this machine can run and verify. Offline, what is installed stands in for a list that was never seen. */
export function publishedCandidates(context: Context): Candidates {
  const lists = new Map<string, Promise<Identity[]>>();
  function once(key: string, list: () => Promise<Identity[]>): Promise<Identity[]> {
    const known = lists.get(key) ??
      list().catch((error) => error instanceof OfflineError ? listInstalled(context) : Promise.reject(error));
    lists.set(key, known);
    return known;
  }
  async function releases(): Promise<Identity[]> {
    const target = await machineTarget(context);
    return (await findReleases(context, { repository: "roc" })).filter((release) => buildFor(release, target)?.sha256);
  }
  async function named(spec: VersionSpec): Promise<Identity | undefined> {
    try {
      return findInstalled(context, spec) ??
        (await resolveRelease(context, spec, await machineTarget(context))).release;
    } catch (error) {
      // A server that did not answer has not said that there is no such compiler.
      if (error instanceof NotPublishedError || error instanceof OfflineError) return undefined;
      throw error;
    }
  }
  return {
    named,
    nightlies: (through) => once(`nightlies ${through}`, () => nightlyHistory(context, through)),
    releases: () => once("releases", releases),
  };
}
