import { pruneArtifacts } from "../../features/builds/store.ts";
import { count, formatSize, sum } from "../../system/base/units.ts";
import type { Command } from "../command.ts";
import { ROC_OPTION } from "../shared_help.ts";

export const command: Command<{ roc: string }> = {
  summary: "Delete the artifacts of contents that no source has any more",
  args: [["<main>"]],
  options: [ROC_OPTION],
  examples: [["rocup cache build prune main.roc", "after a day of editing"]],
  reports: true,
  async run({ context, args: [main = ""], options: { roc }, out }) {
    const removed = await pruneArtifacts(context, { main, roc });
    const freedBytes = sum(removed.map(({ bytes }) => bytes));
    out.outcome(
      { removed, freedBytes },
      () => out.print(`Pruned ${count(removed.length, "artifact")}, ${formatSize(freedBytes)}`),
    );
  },
};
