import { listInstalled } from "../../compilers/installed.ts";
import { removeCompilers } from "../../compilers/remove.ts";
import { isSafeBuild } from "../../releases/identity.ts";
import { parseVersion } from "../../releases/version.ts";
import type { Command } from "../command.ts";
import { activeLine } from "../show/compilers.ts";
import { styled } from "../style.ts";

export const command: Command = {
  summary: "Delete installed compilers",
  about: "If the active one goes, the newest one left takes over. A linked build is only forgotten.",
  args: [["<version...>", "installed"]],
  examples: [["rocup remove alpha4 24f0b47", "these two"]],
  reports: true,
  async run({ context, args, out }) {
    const { removed, replacement } = await removeCompilers(context, args.map(parseVersion));
    out.outcome(removed.map(({ name, version, kind }) => ({ name, version, kind })), () => {
      for (const { version, linkedTo } of removed) {
        out.print("Removed ", styled("bold", version), linkedTo ? `; ${linkedTo} itself is untouched` : "");
      }
      if (replacement) out.print(...activeLine(context, replacement));
      if (replacement !== null) return;
      const left = listInstalled(context).some(isSafeBuild) ? "active" : "left";
      out.print(`No compiler is ${left}. Get one: `, styled("cyan", "rocup use stable"));
    });
  },
};
