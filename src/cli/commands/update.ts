import { channelInUse, installCompiler } from "../../compilers/install.ts";
import { runAutoGc } from "../../gc/auto_gc.ts";
import type { Command } from "../command.ts";
import { THREE_UPDATES } from "../shared_help.ts";
import { installationJson, showInstallation } from "../show/compilers.ts";

export const command: Command = {
  summary: "Install the newest compiler of the channel in use",
  about: "A compiler chosen as `nightly` or `stable` moves forward. One chosen by exact version stays active. " +
    THREE_UPDATES,
  examples: [["rocup update", "each morning"]],
  reports: true,
  needsSettings: true,
  async run({ context, out }) {
    const channel = channelInUse(context);
    const installation = await installCompiler(context, channel);
    out.outcome(installationJson(installation), () => showInstallation({ context, out }, installation, channel.text));
    await runAutoGc(context);
  },
};
