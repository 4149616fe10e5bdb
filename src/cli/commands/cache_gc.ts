import type { Context } from "../../core/cache/context.ts";
import { collectGarbage, configuredLimits } from "../../features/gc/collect.ts";
import {
  count,
  formatSize,
  parseCount,
  parseSize,
  parseSpan,
  SIZE_FORMS,
  SPAN_FORMS,
} from "../../system/base/units.ts";
import { canAsk, confirm } from "../../system/host/streams.ts";
import type { Command } from "../command.ts";
import { showCollection } from "../show/collection.ts";
import { flagValue } from "../values.ts";

type Options = { dryRun: boolean; maxAge: string; maxSize: string; keepNightlies: string };

/** No compiler fits in so few bytes, so a bare number below this has most likely lost its unit. */
const TINY_SIZE = 1_000_000;

export const command: Command<Options> = {
  summary: "Delete what has not been used",
  about: "It keeps the active compiler, linked builds, and what every known project needs. With no limit given it " +
    "applies the configured ones; with any, only those given.",
  options: [
    { flags: "--dry-run", help: "list what would go, and change nothing" },
    { flags: "--max-age <span>", help: "delete what has been unused this long" },
    { flags: "--max-size <size>", help: "delete the least recently used until the cache fits" },
    {
      flags: "--keep-nightlies <n>",
      help: "keep the n newest nightlies, and delete the others, even those installed by name",
    },
  ],
  examples: [
    ["rocup cache gc --dry-run", "what the configured limits would delete"],
    ["rocup cache gc --max-age 2weeks", "what has been unused for a fortnight"],
    ["rocup cache gc --max-size 2GB", "down to a size"],
  ],
  reports: true,
  needsSettings: true,
  async run({ context, options, out }) {
    const age = flagValue(["--max-age", options.maxAge], parseSpan, SPAN_FORMS);
    const given = {
      maxDownloadAge: age,
      maxBuildAge: age,
      maxSize: flagValue(["--max-size", options.maxSize], parseSize, SIZE_FORMS),
      keepNightlies: flagValue(["--keep-nightlies", options.keepNightlies], parseCount, "a whole number, such as `3`"),
    };
    const limits = Object.values(given).some((limit) => limit !== undefined) ? given : configuredLimits(context);
    if (!await confirmTinySize(context, options)) {
      context.log.note("Nothing was deleted");
      return 1;
    }
    const collection = await collectGarbage(context, limits, options);
    const status = showCollection({ context, out }, collection, options.dryRun === true);
    if (status === 0 && limits.maxSize !== undefined && collection.remainingBytes > limits.maxSize) {
      context.log.note(
        `note: that is still above ${
          formatSize(limits.maxSize)
        }, but only kept entries are left; \`rocup cache list\` says why`,
      );
    }
    return status;
  },
};

/** Says what a size without a unit means, and on a terminal asks whether that was meant. */
async function confirmTinySize({ log }: Context, { maxSize = "", dryRun }: Partial<Options>): Promise<boolean> {
  const bytes = Number(maxSize);
  if (!(bytes > 0 && bytes < TINY_SIZE)) return true;
  log.warn(`--max-size ${bytes} means ${count(bytes, "byte")}, so nearly all that is not kept goes`, {
    hints: [`give a unit, such as ${bytes}${bytes < 100 ? "GB" : "MB"}; or ${bytes}B if you mean bytes`],
  });
  return dryRun === true || !canAsk() || await confirm("Empty the cache?");
}
