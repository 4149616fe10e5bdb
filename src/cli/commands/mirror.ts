import { parseVersion } from "../../core/releases/version.ts";
import { writeMirror } from "../../features/mirror/write_mirror.ts";
import { TARGETS } from "../../system/base/target.ts";
import { count, formatSize, sum } from "../../system/base/units.ts";
import type { Command } from "../command.ts";
import { packageName } from "../show/packages.ts";
import { styled } from "../style.ts";
import { oneOf } from "../values.ts";

export const command: Command<{ roc: string[]; target: string[]; recursive: boolean; verify: boolean }> = {
  summary: "Write or extend a static mirror of compilers and packages",
  about: "Any web server can serve the folder. With ROCUP_MIRROR set to it, or to its address, rocup asks no other " +
    "server. With no compiler and no file given, it holds all that `rocup sync` needs in the current project.",
  args: [["<folder>"], ["[file|folder|url...]"]],
  options: [
    { flags: "--roc <version>", help: "add this compiler (repeatable)", completion: "versions", repeats: true },
    {
      flags: "--target <target>",
      help: "for this kind of machine (repeatable; default: this one)",
      completion: TARGETS,
      repeats: true,
    },
    { flags: "-r, --recursive", help: "also take every .roc file in the folders below, even if git ignores it" },
    { flags: "--no-verify", help: "accept a compiler that has no published checksum" },
  ],
  examples: [
    ["rocup mirror /srv/roc --roc stable main.roc", "a compiler and an app's packages"],
    ["rocup mirror /srv/roc --roc 0.1.0 --target linux_arm64", "for other machines"],
  ],
  reports: true,
  needsSettings: true,
  async run({ context, args: [folder = "", ...inputs], options, out }) {
    const targets = (options.target ?? []).map((target) => oneOf("--target", target, TARGETS));
    const compilers = (options.roc ?? []).map(parseVersion);
    const { files, failures } = await writeMirror(context, { ...options, folder, targets, compilers, inputs });
    const status = out.failures(failures);
    out.outcome(files, () => {
      const added = files.filter((file) => file.added);
      out.table(added.map(({ url }) => [styled("green", "Added"), packageName({ context, out }, url)]));
      const size = formatSize(sum(added.map(({ bytes }) => bytes)));
      out.print(
        `${count(added.length, "file")} added to ${folder} (${size}), ${files.length - added.length} there already`,
      );
    });
    return status;
  },
};
