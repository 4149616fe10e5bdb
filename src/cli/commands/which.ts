import { requireInstalled } from "../../core/compilers/installed.ts";
import { refreshLinks } from "../../core/compilers/links.ts";
import { parseVersion } from "../../core/releases/version.ts";
import { currentCompiler } from "../../features/run/what_roc_runs.ts";
import type { Command } from "../command.ts";

export const command: Command = {
  summary: "Print the path of a compiler",
  args: [["[version]", "installed"]],
  examples: [["rocup which", "the one that `roc` runs here"], ["rocup which nightly", "the newest installed nightly"]],
  reports: true,
  async run({ context, args: [wanted], out }) {
    await refreshLinks(context);
    const { compiler: { name, version, path }, reason } = wanted === undefined
      ? await currentCompiler(context)
      : { compiler: requireInstalled(context, parseVersion(wanted)), reason: `asked for as ${wanted}` };
    out.answer({ name, version, path, reason }, () => out.printValue(path));
  },
};
