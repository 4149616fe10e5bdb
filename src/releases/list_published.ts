import type { Context } from "../cache/context.ts";
import { machineTarget } from "../host/machine_target.ts";
import { findReleases } from "./catalog.ts";
import { newestFirst } from "./identity.ts";
import { buildFor, type Release } from "./release.ts";

/** Every published compiler that this machine can run, newest first. */
export async function listPublished(context: Context): Promise<Release[]> {
  const target = await machineTarget(context);
  const results = await Promise.allSettled(
    (["nightlies", "roc"] as const).map((repository) => findReleases(context, { repository })),
  );
  const releases = results.flatMap((result) => result.status === "fulfilled" ? result.value : []);
  const failure = results.find((result) => result.status === "rejected");
  if (failure && releases.length === 0) throw failure.reason;
  if (failure) context.log.warn(`the list is incomplete: ${failure.reason.message}`);
  return newestFirst(releases.filter((release) => buildFor(release, target)));
}

/** The nightlies that this machine can run, oldest first, under every tag. `through` is the last day that matters. */
export async function nightlyHistory(context: Context, through?: string): Promise<Release[]> {
  const target = await machineTarget(context);
  const releases = await findReleases(context, { repository: "nightlies", settledAfter: through });
  return newestFirst(releases.filter((release) => buildFor(release, target))).reverse();
}

/** A commit that was tagged on several days is one compiler, and takes the place of its first tag. */
export function distinctCommits(history: Release[]): Release[] {
  return [...Map.groupBy(history, ({ name }) => name).values()].flatMap((tags) => tags.slice(0, 1));
}
