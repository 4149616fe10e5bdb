/** From a hint to a published compiler. */
import { machineTarget } from "../../../system/host/machine_target.ts";
import { OfflineError } from "../../../system/net/errors.ts";
import type { Context } from "../../cache/context.ts";
import { findInstalled, listInstalled } from "../../compilers/installed.ts";
import { findReleases, SETTLES_AFTER } from "../../releases/catalog.ts";
import { type Identity, isAlpha, newestFirst, rank } from "../../releases/identity.ts";
import { nightlyHistory } from "../../releases/list_published.ts";
import { buildFor } from "../../releases/release.ts";
import { NotPublishedError, resolveRelease } from "../../releases/resolve.ts";
import { NIGHTLIES_SINCE } from "../../releases/roc_history.ts";
import { readSeen, type Repository } from "../../releases/seen_releases.ts";
import { releaseSource } from "../../releases/source.ts";
import { channelSpec, lacksChecksum, tryParseVersion, type VersionSpec } from "../../releases/version.ts";
import type { CompilerHint } from "./hints.ts";

/** The compilers that can be had, each list asked for only when it is needed. */
export interface Candidates {
  /** For a commit that has no nightly, the time at which it was made, if that is known. */
  named(spec: VersionSpec): Promise<Identity | string | undefined>;
  nightlies(through?: string): Promise<Identity[]>;
  releases(): Promise<Identity[]>;
  /** Whether every list so far was read whole, and not pieced together offline or after a failed request. */
  areListsWhole(): boolean;
  /** Whether a compiler of this day that was not found will never be. A mirror can always gain it. */
  isAbsenceFinal(day: string): Promise<boolean>;
  /** Completes a sentence about a compiler that `named` did not find: "is not in the mirror". */
  whyNotFound(spec: VersionSpec): Promise<string>;
}

/** The compiler that a hint leads to. */
export interface Lead {
  version: string;
  /** The hint names this very compiler. */
  isNamed: boolean;
  /** No failed lookup went into it, so it may be remembered. */
  isFinal: boolean;
}

export async function followHint(hint: CompilerHint, candidates: Candidates): Promise<Lead | undefined> {
  const spec = tryParseVersion(hint.version ?? "");
  const canBePublished = spec && (spec.kind === "release" || hint.day === undefined || hint.day >= NIGHTLIES_SINCE);
  const named = canBePublished ? await candidates.named(spec) : undefined;
  if (typeof named === "object") return { version: named.version, isNamed: true, isFinal: true };
  const time = hint.time ?? named;
  const ofThen = time === undefined ? undefined : await compilerAt(time, hint, candidates);
  if (!ofThen || time === undefined) return undefined;
  const isFinal = candidates.areListsWhole() && (!canBePublished || await candidates.isAbsenceFinal(time.slice(0, 10)));
  return { version: ofThen.version, isNamed: false, isFinal };
}

async function compilerAt(time: string, hint: CompilerHint, candidates: Candidates): Promise<Identity | undefined> {
  if (time < NIGHTLIES_SINCE) return newestAt(time, (await candidates.releases()).filter(({ name }) => isAlpha(name)));
  const releases = hint.prefersRelease ? (await candidates.releases()).filter((each) => existedAt(time, each)) : [];
  return rank(channelSpec("stable"), releases)[0] ??
    newestAt(time, rank(channelSpec("nightly"), await candidates.nightlies(time.slice(0, 10))));
}

/** The newest that there was at a time; or the oldest, if all came later. */
function newestAt(time: string, compilers: Identity[]): Identity | undefined {
  const sorted = newestFirst(compilers);
  return sorted.find((each) => existedAt(time, each)) ?? sorted.at(-1);
}

function existedAt(time: string, { date, publishedAt }: Identity): boolean {
  return Date.parse(publishedAt || date) <= Date.parse(time);
}

/** What this machine can run and verify. Offline, what is installed stands in for a list that was never seen. */
export function publishedCandidates(context: Context): Candidates {
  const lists = new Map<string, Promise<Identity[]>>();
  const started = context.now();
  const settledAt = (day = ""): number => Date.parse(day) / 1000 + SETTLES_AFTER || Infinity;
  const isMirror = async (): Promise<boolean> => (await releaseSource(context)).kind === "mirror";
  let areWhole = true;

  async function read(repository: Repository, through?: string): Promise<Identity[]> {
    try {
      const list = repository === "roc" ? await releases() : await nightlyHistory(context, through);
      const isWhole = await isMirror() ||
        readSeen(context, repository).listedAt >= Math.min(started, settledAt(through));
      areWhole &&= isWhole;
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
  async function named(spec: VersionSpec): Promise<Identity | string | undefined> {
    try {
      const installed = findInstalled(context, spec);
      if (installed || (lacksChecksum(spec) && !await isMirror())) return installed;
      return (await resolveRelease(context, spec, await machineTarget(context))).release;
    } catch (error) {
      // Any other error is thrown on, since a server that did not answer has not said that there is no such compiler.
      if (error instanceof NotPublishedError) return error.commitTime;
      if (error instanceof OfflineError) return undefined;
      throw error;
    }
  }
  async function whyNotFound(spec: VersionSpec): Promise<string> {
    if (await isMirror()) return "is not in the mirror";
    if (lacksChecksum(spec)) return "has no published checksum";
    return context.settings.values.offline
      ? "is not installed, and rocup is offline"
      : "is not published for this machine";
  }
  return {
    named,
    whyNotFound,
    nightlies: (through) => once("nightlies", through),
    releases: () => once("roc"),
    areListsWhole: () => areWhole,
    isAbsenceFinal: async (day) => !context.settings.values.offline && started > settledAt(day) && !await isMirror(),
  };
}
