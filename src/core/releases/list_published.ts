import { machineTarget } from "../../system/host/machine_target.ts";
import type { Context } from "../cache/context.ts";
import { findReleases } from "./catalog.ts";
import { newestFirst } from "./identity.ts";
import { dayBeyondList, listEnd } from "./list_end.ts";
import { buildFor, type Release } from "./release.ts";

/**
 * Every published compiler that this machine can run, newest first. With `safe`, the nightlies' safe builds instead.
 *
 * @throws {RocupError} If no list can be had, from GitHub, the mirror or an earlier request.
 * @example (await listPublished(context)).filter(({ kind }) => kind === "release")
 */
export async function listPublished(context: Context, { safe = false } = {}): Promise<Release[]> {
  const target = await machineTarget(context);
  const repositories = safe ? ["nightlies"] as const : ["nightlies", "roc"] as const;
  const results = await Promise.allSettled(
    repositories.map((repository) => findReleases(context, { repository, safe })),
  );
  const releases = results.flatMap((result) => result.status === "fulfilled" ? result.value : []);
  const failure = results.find((result) => result.status === "rejected");
  if (failure && releases.length === 0) throw failure.reason;
  if (failure) context.log.warn(`the list is incomplete: ${failure.reason.message}`);
  return newestFirst(releases.filter((release) => buildFor(release, target)));
}

/**
 * The plain nightlies that this machine can run, oldest first, under every tag. `through` is the last day that matters.
 * It must be within the list, whose oldest is the first nightly only if `listEnd` is undefined.
 */
export async function nightlyHistory(context: Context, through?: string): Promise<Release[]> {
  const target = await machineTarget(context);
  const releases = await findReleases(context, { repository: "nightlies", settledAfter: through });
  // One from beyond the end, seen by its tag, is not the neighbour of the oldest that is listed.
  const end = listEnd(context) ?? "";
  if (through !== undefined && through < end) throw dayBeyondList(through, end);
  return newestFirst(releases.filter((release) => release.date >= end && buildFor(release, target))).reverse();
}

/** A commit that was tagged on several days is one compiler, and takes the place of its first tag. */
export function distinctCommits(history: Release[]): Release[] {
  return [...Map.groupBy(history, ({ name }) => name).values()].flatMap((tags) => tags.slice(0, 1));
}
