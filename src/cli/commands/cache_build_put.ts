import { putArtifact } from "../../features/builds/store.ts";
import { UsageError } from "../../system/base/errors.ts";
import { isTerminal, readStdin, STDIN } from "../../system/host/streams.ts";
import type { Command } from "../command.ts";
import { ROC_OPTION } from "../shared_help.ts";

export const command: Command<{ roc: string }> = {
  summary: "Store stdin as a source file's artifact",
  about: "The artifact store is for tools that compile or analyse Roc. The compiler keeps its own cache.",
  args: [["<main>"], ["<source>"]],
  options: [ROC_OPTION],
  examples: [["analyse Util.roc | rocup cache build put main.roc Util.roc", "keep a result"]],
  reports: true,
  async run({ context, args: [main = "", source = ""], options: { roc }, out }) {
    if (isTerminal(STDIN)) {
      throw new UsageError("the artifact must come on stdin", { hints: ["rocup cache build put MAIN SOURCE < FILE"] });
    }
    out.answer({ path: await putArtifact(context, { main, source, roc }, readStdin()) }, () => {});
  },
};
