import { refreshLinks } from "../../core/compilers/links.ts";
import { currentCompiler, noteOtherRequest } from "../../features/run/what_roc_runs.ts";
import type { Command } from "../command.ts";
import { styled } from "../style.ts";

export const command: Command = {
  summary: "Show which compiler `roc` runs here, and why",
  examples: [["rocup current", "also says when the project pins another"]],
  reports: true,
  async run({ context, out }) {
    await refreshLinks(context);
    const { compiler, reason, auto } = await currentCompiler(context);
    const { name, version, path } = compiler;
    out.answer({ name, version, path, reason }, () => out.print(styled("bold", version), ` (${reason})`));
    if (!auto) noteOtherRequest(context, compiler);
  },
};
