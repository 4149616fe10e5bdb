import { findInstalled } from "../../compilers/installed.ts";
import { pinCompiler } from "../../projects/pin.ts";
import { parseVersion } from "../../releases/version.ts";
import type { Command } from "../command.ts";
import { styled } from "../style.ts";

export const command: Command = {
  summary: "Write a compiler's exact version into the project",
  about: "It goes into the header's `roc:` entry, and into a .roc-version that lies beside it. Where the header " +
    "or the compiler is too old for that entry, it goes into .roc-version alone.",
  args: [["<version>", "versions"], ["[file]"]],
  examples: [
    ["rocup pin nightly", "the newest nightly, into main.roc"],
    ["rocup pin 0.1.0 examples/hello.roc", "into another file"],
  ],
  reports: true,
  async run({ context, args: [wanted = "", file], out }) {
    const { compiler: { name, version }, files, headerUnfit } = await pinCompiler(context, parseVersion(wanted), file);
    out.outcome({ name, version, files }, () => {
      out.print(styled("green", "Pinned "), styled("bold", version), ` in ${files.join(" and ")}`);
    });
    if (headerUnfit) context.log.note(`note: ${headerUnfit}`);
    if (!findInstalled(context, parseVersion(version))) {
      context.log.note(`note: it is not installed yet. To get it: rocup install ${version}`);
    }
  },
};
