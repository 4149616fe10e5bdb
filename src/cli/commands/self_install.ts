import { otherRocupProblem } from "../../features/setup/other_rocup.ts";
import { fitsOnPath } from "../../features/setup/profiles.ts";
import { installSelf } from "../../features/setup/self_install.ts";
import { pathCommand, unknownShellAdvice, wayToNewPath } from "../../features/setup/user_path.ts";
import { ROCUP_VERSION } from "../../system/host/build_info.ts";
import { isWindows } from "../../system/host/host.ts";
import { isOnPath } from "../../system/host/search_path.ts";
import type { Command } from "../command.ts";
import { styled } from "../style.ts";

export const command: Command<{ modifyPath: boolean }> = {
  summary: "Copy rocup to the bin folder, and put that on PATH",
  about: "It adds one marked line to the profiles of sh, bash, zsh, fish, tcsh and Nushell, or an entry to the " +
    "user's PATH on Windows.",
  options: [{ flags: "--no-modify-path", help: "leave PATH alone" }],
  examples: [["./rocup self install", "after downloading or building it"]],
  reports: true,
  async run({ context, options, out }) {
    const { path, changed } = await installSelf(context, options);
    const { bin, home } = context.folders;
    const way = options.modifyPath === false ? undefined : await wayToNewPath(context);
    const advice = isOnPath(context, bin) ? undefined : unknownShellAdvice(context);
    out.outcome({ path, changed }, () => {
      out.print(styled("green", "Installed "), styled("bold", `rocup ${ROCUP_VERSION}`), ` as ${path}`);
      const places = changed.map((file) => file.replace(`${home}/`, "~/")).join(", ");
      if (changed.length > 0) out.print(`Put ${bin} on PATH in ${places}`);
      const line = pathCommand(context);
      if (!line || isOnPath(context, bin) || !(isWindows(context) || fitsOnPath(bin))) return;
      out.print(way ? `${way}, or run: ` : "To put it on PATH: ", styled("cyan", line));
    });
    if (advice) context.log.warn(advice);
    const other = otherRocupProblem(context);
    if (other) context.log.warn(other.message, other);
  },
};
