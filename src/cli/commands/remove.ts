import { explain, UsageError } from "../../base/errors.ts";
import { listInstalled } from "../../compilers/installed.ts";
import { hintForPackage, removeCompilers } from "../../compilers/remove.ts";
import { shortPath } from "../../host/paths.ts";
import { isSafeBuild } from "../../releases/identity.ts";
import { parseVersion, type VersionSpec } from "../../releases/version.ts";
import type { Command } from "../command.ts";
import { activeLine } from "../show/compilers.ts";
import { styled } from "../style.ts";

export const command: Command<{ package: string }> = {
  summary: "Delete installed compilers, or take a package out of a header",
  about: "If the active compiler goes, the newest one left takes over. A linked build is only forgotten. " +
    "With --package, the argument is the file, and can be left out as for `add`.",
  args: [["[version...]", "installed"]],
  options: [{ flags: "--package <name>", help: "undo `rocup add`: remove this entry from the header" }],
  examples: [["rocup remove alpha4 24f0b47", "these two"], ["rocup remove --package json", "from main.roc"]],
  reports: true,
  async run({ context, args, options, out }) {
    if (options.package === undefined ? args.length === 0 : args.length > 1) {
      const cause = args.length === 0
        ? "missing required argument 'version'"
        : "--package takes one name, and at most one file";
      throw new UsageError(`rocup remove: ${cause}`, { hints: ["rocup help remove"] });
    }
    if (options.package !== undefined) {
      const result = await (await import("../../dependencies/entries/remove.ts")).removePackage(
        context,
        options.package,
        args[0],
      );
      return out.outcome(
        result,
        () => out.print("Removed ", styled("bold", result.name), ` from ${shortPath(context, result.file)}`),
      );
    }
    const { removed, replacement } = await removeCompilers(context, args.map(parseVersionToRemove));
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

function parseVersionToRemove(word: string): VersionSpec {
  try {
    return parseVersion(word);
  } catch (error) {
    const problem = explain(error);
    const name = /^\w[\w-]*\/[\w.-]+|^[a-z]\w*$/.exec(word)?.[0];
    if (name !== undefined || word.includes("/")) problem.hints = [hintForPackage(name ?? "NAME")];
    throw problem;
  }
}
