import { repairActiveLink } from "../../compilers/repair_links.ts";
import { currentCompiler, noteOtherRequest } from "../../projects/current.ts";
import type { Command } from "../command.ts";
import { styled } from "../style.ts";

export const command: Command = {
  summary: "Show which compiler `roc` runs here, and why",
  examples: [["rocup current", "also says when the project pins another"]],
  reports: true,
  async run({ context, out }) {
    await repairActiveLink(context);
    const { compiler, reason } = currentCompiler(context);
    const { name, version, path } = compiler;
    out.answer({ name, version, path, reason }, () => out.print(styled("bold", version), ` (${reason})`));
    noteOtherRequest(context, compiler);
  },
};
