/** Tells someone who uses a nightly that there is a stable release to move to. */
import { errorMessage, RocupError } from "../../system/base/errors.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import type { Context } from "../cache/context.ts";
import { findReleases } from "./catalog.ts";
import { rank } from "./identity.ts";
import { buildFor, type Release } from "./release.ts";
import { channelSpec } from "./version.ts";

/** When a nightly was made. The time of publication is not known for a pin that has not been installed. */
export interface NightlyDate {
  date: string;
  publishedAt?: string;
}

/** The newest stable release, if it came out after this nightly. */
export async function findNewerStable(context: Context, nightly: NightlyDate): Promise<Release | undefined> {
  const stable = await findStable(context);
  return stable && isAfter(stable, nightly) ? stable : undefined;
}

/**
 * The newest stable release for this machine. Callers only print a note about it, so a failed lookup returns undefined.
 */
export async function findStable(context: Context): Promise<Release | undefined> {
  if (context.settings.values.offline) return undefined;
  try {
    const target = await machineTarget(context);
    const releases = await findReleases(context, { repository: "roc" });
    return rank(channelSpec("stable"), releases).find((release) => buildFor(release, target));
  } catch (error) {
    if (!(error instanceof RocupError)) throw error;
    context.log.detail(`cannot look for a stable release: ${errorMessage(error)}`);
    return undefined;
  }
}

/**
 * Whether a release came out after a nightly. On the same day the times of publication decide, and the result is false
 * if the nightly's is unknown.
 */
export function isAfter(release: Release, { date, publishedAt }: NightlyDate): boolean {
  return release.date > date ||
    (release.date === date && Boolean(publishedAt) && release.publishedAt > `${publishedAt}`);
}
