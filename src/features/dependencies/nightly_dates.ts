/** When a pinned nightly was made. Commits have no order of their own, so `upgrade` needs this to never move back. */
import type { Context } from "../../core/cache/context.ts";
import { findInstalled } from "../../core/compilers/installed.ts";
import { matches } from "../../core/releases/identity.ts";
import type { NightlyDate } from "../../core/releases/newer_stable.ts";
import type { Release } from "../../core/releases/release.ts";
import { NotPublishedError, resolveRelease } from "../../core/releases/resolve.ts";
import { parseVersion, type VersionSpec, withoutSafeSuffix } from "../../core/releases/version.ts";
import { machineTarget } from "../../system/host/machine_target.ts";

/**
 * Finds the date precisely enough to compare it with the `newest` nightly, with a request only if that takes one.
 * Returns undefined for a commit that the server does not know.
 */
export async function findNightlyDate(
  context: Context,
  pinned: VersionSpec,
  newest: Release,
): Promise<NightlyDate | undefined> {
  const spec = parseVersion(withoutSafeSuffix(pinned.text));
  if (matches(spec, newest)) return newest;
  const day = "day" in spec ? spec.day : undefined;
  const installed = findInstalled(context, spec);
  if (installed && (day ?? installed.date) === installed.date) return installed;
  if (day !== undefined && day !== newest.date) return { date: day };
  try {
    return (await resolveRelease(context, spec, await machineTarget(context))).release;
  } catch (error) {
    if (!(error instanceof NotPublishedError)) throw error;
    // Some projects pin a commit that has no nightly, and build it from source.
    const date = day ?? error.commitTime?.slice(0, 10);
    return date === undefined ? undefined : { date };
  }
}
