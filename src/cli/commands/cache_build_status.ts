import { artifactStatus } from "../../features/builds/store.ts";
import { path } from "../../system/host/paths.ts";
import type { Command } from "../command.ts";
import { ROC_OPTION } from "../shared_help.ts";
import { styled } from "../style.ts";

export const command: Command<{ roc: string }> = {
  summary: "Show which of a project's files have an artifact",
  args: [["<main>"]],
  options: [ROC_OPTION],
  examples: [["rocup cache build status main.roc", "each .roc file under its folder"]],
  reports: true,
  async run({ context, args: [main = ""], options: { roc }, out }) {
    const sources = await artifactStatus(context, { main, roc });
    out.answer(sources, () =>
      out.table(sources.map(({ file, cached }) => [
        cached ? styled("green", "cached") : styled("yellow", "not cached"),
        path.relative(context.cwd, file),
      ])));
  },
};
