import { ROCUP_VERSION } from "../../host/build_info.ts";
import { isOnPath } from "../../host/search_path.ts";
import { installSelf } from "../../setup/self_install.ts";
import { pathCommand } from "../../setup/user_path.ts";
import type { Command } from "../command.ts";
import { styled } from "../style.ts";

export const command: Command<{ modifyPath: boolean }> = {
  summary: "Copy rocup to the bin folder, and put that on PATH",
  about:
    "It adds one marked line to the profiles of sh, bash, zsh and fish, or an entry to the user's PATH on Windows.",
  options: [{ flags: "--no-modify-path", help: "leave PATH alone" }],
  examples: [["./rocup self install", "after downloading or building it"]],
  reports: true,
  async run({ context, options, out }) {
    const { path, changed } = await installSelf(context, options);
    const { bin, home } = context.folders;
    out.outcome({ path, changed }, () => {
      out.print(styled("green", "Installed "), styled("bold", `rocup ${ROCUP_VERSION}`), ` as ${path}`);
      const places = changed.map((file) => file.replace(`${home}/`, "~/")).join(", ");
      if (changed.length > 0) out.print(`Put ${bin} on PATH in ${places}`);
      if (isOnPath(context, bin)) return;
      const lead = options.modifyPath === false ? "To put it on PATH: " : "Open a new shell, or run: ";
      out.print(lead, styled("cyan", pathCommand(context)));
    });
  },
};
