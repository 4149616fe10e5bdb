import { leaveUpdateToManager } from "../../features/setup/package_manager.ts";
import { updateSelf } from "../../features/setup/self_update.ts";
import type { Command } from "../command.ts";
import { THREE_UPDATES } from "../shared_help.ts";
import { styled } from "../style.ts";

export const command: Command = {
  summary: "Replace rocup with its newest release",
  about: "The old one stays until the new one has been verified and has run. " + THREE_UPDATES,
  examples: [["rocup self update", "for compilers, use `rocup update`"]],
  reports: true,
  needsSettings: true,
  async run({ context, out }) {
    await leaveUpdateToManager(context);
    const update = await updateSelf(context);
    out.outcome(update, () => {
      if (update.updated) {
        out.print(styled("green", "Updated "), `rocup from ${update.from} to `, styled("bold", update.to));
      } else out.print(`rocup ${update.from} is up to date`);
    });
  },
};
