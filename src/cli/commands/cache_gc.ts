import { formatSize, parseCount, parseSize, parseSpan, SIZE_FORMS, SPAN_FORMS } from "../../base/units.ts";
import { collectGarbage, configuredLimits } from "../../gc/collect.ts";
import type { Command } from "../command.ts";
import { showCollection } from "../show_collection.ts";
import { flagValue } from "../values.ts";

export const command: Command<{ dryRun: boolean; maxAge: string; maxSize: string; keepNightlies: string }> = {
  summary: "Delete what has not been used",
  about: "It keeps the active compiler, linked builds, and what every known project needs. With no limit given it " +
    "applies the configured ones; with any, only those given.",
  options: [
    { flags: "--dry-run", help: "list what would go, and change nothing" },
    { flags: "--max-age <span>", help: "delete what has been unused this long" },
    { flags: "--max-size <size>", help: "delete the least recently used until the cache fits" },
    { flags: "--keep-nightlies <n>", help: "spare the n newest nightlies, and delete the others" },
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
    const collection = await collectGarbage(context, limits, options);
    const status = showCollection(out, collection, options.dryRun === true);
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
