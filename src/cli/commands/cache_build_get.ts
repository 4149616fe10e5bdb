import { findArtifact } from "../../features/builds/store.ts";
import { fileChunks } from "../../system/host/files/read_parts.ts";
import type { Command } from "../command.ts";
import { ROC_OPTION } from "../shared_help.ts";

export const command: Command<{ roc: string }> = {
  summary: "Print a source file's artifact",
  about: "The exit status is 1 if there is none for the file's present contents.",
  args: [["<main>"], ["<source>"]],
  options: [ROC_OPTION],
  examples: [["rocup cache build get main.roc Util.roc || analyse Util.roc", "skip work that is done"]],
  async run({ context, args: [main = "", source = ""], options: { roc }, out }) {
    const file = await findArtifact(context, { main, source, roc });
    if (file === undefined) {
      context.log.note(`No artifact is stored for ${source} as it is now`);
      return 1;
    }
    for (const chunk of fileChunks(file)) out.printBytes(chunk);
  },
};
