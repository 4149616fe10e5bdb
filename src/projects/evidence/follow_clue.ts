/** From a clue to a published compiler. */
import type { Context } from "../../cache/context.ts";
import { findInstalled, listInstalled } from "../../compilers/installed.ts";
import { machineTarget } from "../../host/machine_target.ts";
import { OfflineError } from "../../net/http.ts";
import { findReleases, SETTLES_AFTER } from "../../releases/catalog.ts";
import { type Identity, isAlpha, newestFirst, rank } from "../../releases/identity.ts";
import { nightlyHistory } from "../../releases/list_published.ts";
import { buildFor } from "../../releases/release.ts";
import { NotPublishedError, resolveRelease } from "../../releases/resolve.ts";
import { readSeen, type Repository } from "../../releases/seen_releases.ts";
import { channelSpec, tryParseVersion, type VersionSpec } from "../../releases/version.ts";
import type { Clue } from "./clues.ts";

/** Before this day there was only the old compiler. */
const NIGHTLIES_SINCE = "2025-10-24";

/** The compilers that can be had, each list asked for only when it is needed. */
export interface Candidates {
  named(spec: VersionSpec): Promise<Identity | undefined>;
  nightlies(through?: string): Promise<Identity[]>;
  releases(): Promise<Identity[]>;
  /** Whether every list so far was read whole, and not pieced together offline or after a failed request. */
  areListsWhole(): boolean;
  /** Whether a compiler of this day that was not found will never be. A mirror can always gain it. */
  isAbsenceFinal(day: string): boolean;
}

/** The compiler that a clue leads to. */
export interface Lead {
  version: string;
  /** The clue names this very compiler. */
  isNamed: boolean;
  /** No failed lookup went into it, so it may be remembered. */
  isFinal: boolean;
}

export async function followClue(clue: Clue, candidates: Candidates): Promise<Lead | undefined> {
  const { day } = clue;
  const spec = tryParseVersion(clue.version ?? "");
  const canBePublished = spec && (spec.kind === "release" || day === undefined || day >= NIGHTLIES_SINCE);
  const named = canBePublished ? await candidates.named(spec) : undefined;
  if (named) return { version: named.version, isNamed: true, isFinal: true };
  const ofDay = day === undefined ? undefined : await compilerOfDay(day, clue, candidates);
  if (!ofDay || day === undefined) return undefined;
  const isFinal = candidates.areListsWhole() && (!canBePublished || candidates.isAbsenceFinal(day));
  return { version: ofDay.version, isNamed: false, isFinal };
}

async function compilerOfDay(day: string, clue: Clue, candidates: Candidates): Promise<Identity | undefined> {
  if (day < NIGHTLIES_SINCE) return newestBy(day, (await candidates.releases()).filter(({ name }) => isAlpha(name)));
  const releases = clue.prefersRelease ? (await candidates.releases()).filter(({ date }) => date <= day) : [];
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
  const hasMirror = context.settings.values.mirror !== null;
  const started = context.now();
  const settledAt = (day = ""): number => Date.parse(day) / 1000 + SETTLES_AFTER || Infinity;
  let areWhole = true;

  async function read(repository: Repository, through?: string): Promise<Identity[]> {
    try {
      const list = repository === "roc" ? await releases() : await nightlyHistory(context, through);
      areWhole &&= hasMirror || readSeen(context, repository).listedAt >= Math.min(started, settledAt(through));
      return list;
    } catch (error) {
      if (!(error instanceof OfflineError)) throw error;
      areWhole = false;
      return listInstalled(context);
    }
  }
  function once(repository: Repository, through?: string): Promise<Identity[]> {
    const key = `${repository} ${through}`;
    const known = lists.get(key) ?? read(repository, through);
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
      // Any other error is thrown on, since a server that did not answer has not said that there is no such compiler.
      if (error instanceof NotPublishedError || error instanceof OfflineError) return undefined;
      throw error;
    }
  }
  return {
    named,
    nightlies: (through) => once("nightlies", through),
    releases: () => once("roc"),
    areListsWhole: () => areWhole,
    isAbsenceFinal: (day) => !hasMirror && !context.settings.values.offline && started > settledAt(day),
  };
}
