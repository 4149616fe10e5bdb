/** What follows a command that downloads. It never waits for a lock, and never fails the command. */
import type { Context } from "../../core/cache/context.ts";
import { ifCacheIsIdle } from "../../core/cache/locks.ts";
import { errorMessage } from "../../system/base/errors.ts";
import { count, formatSize } from "../../system/base/units.ts";
import { writeAtomically } from "../../system/host/files/atomic.ts";
import { readJson } from "../../system/host/files/read.ts";
import type { Entry } from "./scan.ts";

export async function runAutoGc(context: Context): Promise<void> {
  try {
    if (
      isGcDue(context) && hasValidSettings(context) && await ifCacheIsIdle(context, () => collectAutomatically(context))
    ) return;
    if (!context.usage.grew) return;
    const { readRecords, writeRecords } = await import("../../core/cache/tracker.ts");
    writeRecords(context, readRecords(context));
  } catch (error) {
    context.log.detail(`automatic gc was skipped: ${errorMessage(error)}`);
  }
}

function isGcDue(context: Context): boolean {
  const { offline, "cache.auto-clean-frequency": frequency } = context.settings.values;
  // What is deleted offline cannot be downloaded again.
  if (offline || frequency === Infinity) return false;
  const elapsed = context.now() - (Number(readJson(context.layout.gcStamp)) || 0);
  return elapsed >= frequency || elapsed < 0;
}

/** An invalid setting falls back to its default, but the user may have written it to keep gc from deleting anything. */
function hasValidSettings({ settings, log }: Context): boolean {
  if (settings.problems.length === 0) return true;
  log.note("note: automatic gc does not run until the settings are fixed");
  return false;
}

async function collectAutomatically(context: Context): Promise<true> {
  // Stamped first, so that a gc which keeps failing does not slow every command.
  writeAtomically(context.layout.gcStamp, String(context.now()));
  const { configuredLimits, garbageIn, sparingUnknownNeeds, sweep } = await import("./collect.ts");
  const limits = { ...configuredLimits(context), automatic: true };
  let garbage: Entry[] = [];
  const { removed, freedBytes, remainingBytes } = await sweep(context, (scan) => {
    // What this very command fetched stays, even under an age limit of zero.
    for (const key of context.usage.saved) scan.kept.set(key, "just used");
    garbage = garbageIn(context, sparingUnknownNeeds(context, scan), limits);
    return garbage;
  });
  if (freedBytes > 0) {
    const paths = new Set(removed.map(({ path }) => path));
    const deleted = garbage.filter(({ path }) => paths.has(path));
    context.log.note(`Tidied the cache: ${describeDeleted(deleted)}, ${formatSize(freedBytes)}`);
  }
  if (remainingBytes > (limits.maxSize ?? Infinity)) {
    context.log.note(
      `The cache holds ${
        formatSize(remainingBytes)
      }, above cache.max-size, but the rest is kept or was used in the last day`,
    );
  }
  return true;
}

/** More compilers than this of one kind are only counted, so that the message stays on one line. */
const MAX_NAMED = 2;

/**
 * Summarises what gc deleted. Old nightlies and tried compilers are listed apart, since a user may not expect to lose
 * those.
 */
function describeDeleted(deleted: Entry[]): string {
  const nightlies = deleted.filter(({ compiler }) =>
    compiler?.installReason === "channel" && compiler.kind === "nightly"
  );
  const tried = deleted.filter(({ compiler }) => compiler?.installReason === "trial");
  const others = deleted.length - nightlies.length - tried.length;
  const names = (entries: Entry[]): string =>
    entries.length > MAX_NAMED ? "" : ` (${entries.map(({ compiler }) => compiler?.version).join(", ")})`;
  const parts = [
    nightlies.length > 0 && count(nightlies.length, "old nightly", "old nightlies") + names(nightlies),
    tried.length > 0 &&
    count(tried.length, "compiler that was only tried", "compilers that were only tried") + names(tried),
    others > 0 && count(others, "unused entry", "unused entries"),
  ];
  return (others < deleted.length ? "removed " : "") + parts.filter(Boolean).join(", ");
}
