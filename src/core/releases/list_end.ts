/** GitHub lists only so many of a repository's releases. Older ones exist, but can be had only by their exact tags. */
import { RocupError } from "../../system/base/errors.ts";
import type { Context } from "../cache/context.ts";
import { readSeen } from "./seen_releases.ts";
import type { VersionSpec } from "./version.ts";

export const LIST_LIMIT = 1000;

/** The day that the list of nightlies reached back to when it was last read, if older ones were left off. */
export function listEnd(context: Context): string | undefined {
  return readSeen(context, "nightlies").endsAt;
}

export function describeListEnd(end: string): string {
  return `GitHub lists only the latest ${LIST_LIMIT.toLocaleString("en")} releases, which reach back to ${end}`;
}

export const USE_EXACT_TAG =
  "an older nightly still installs by its exact tag; the tags are at https://github.com/roc-lang/nightlies/tags";

/** The error for a nightly that is not in the list, if the list's end can be why. */
export function beyondList(context: Context, spec: VersionSpec): RocupError | undefined {
  const end = "day" in spec || "commit" in spec ? listEnd(context) : undefined;
  if (end === undefined) return undefined;
  if ("day" in spec) return spec.day > end ? undefined : dayBeyondList(spec.day, end);
  return new RocupError(`it is not in the list, and may be beyond its end: ${describeListEnd(end)}`, {
    hints: [USE_EXACT_TAG],
  });
}

export function dayBeyondList(day: string, end: string): RocupError {
  return new RocupError(`${day} is beyond the end of the list: ${describeListEnd(end)}`, { hints: [USE_EXACT_TAG] });
}

/** For stepping through nightlies: throws if the step starts from a day beyond the list, or runs off its end. */
export function checkStepIsListed(context: Context, step: { from: string; ranOut: boolean }): void {
  const end = listEnd(context);
  if (end === undefined || (step.from >= end && !step.ranOut)) return;
  throw new RocupError(`cannot step through nightlies beyond the end of the list: ${describeListEnd(end)}`, {
    hints: [USE_EXACT_TAG],
  });
}
