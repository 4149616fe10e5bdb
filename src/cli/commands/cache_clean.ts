import { cleanCache } from "../../features/gc/collect.ts";
import type { Command } from "../command.ts";
import { showCollection } from "../show/collection.ts";

export const command: Command<{ dryRun: boolean }> = {
  summary: "Delete all that can be downloaded or rebuilt",
  about: "The active compiler and linked builds stay. Unlike gc, this takes what projects need too.",
  options: [{ flags: "--dry-run", help: "list what would go, and change nothing" }],
  examples: [["rocup cache clean", "start afresh"]],
  reports: true,
  run: async ({ context, options, out }) =>
    showCollection({ context, out }, await cleanCache(context, options), options.dryRun === true),
};
