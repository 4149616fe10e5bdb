import { activeCompiler, listInstalled } from "../../core/compilers/installed.ts";
import { isSafeBuild } from "../../core/releases/identity.ts";
import { parseVersion, type VersionSpec } from "../../core/releases/version.ts";
import { hintForPackage, removeCompilers } from "../../features/install/remove.ts";
import { explain, UsageError } from "../../system/base/errors.ts";
import { shortPath } from "../../system/host/paths.ts";
import { canAsk } from "../../system/host/streams.ts";
import { askWhichToRemove, noteRemainingMatches } from "../ambiguous_removal.ts";
import type { Command } from "../command.ts";
import { activeLine, showCommitsBetween } from "../show/compilers.ts";
import { styled } from "../style.ts";

export const command: Command<{ package: string; json: boolean }> = {
  summary: "Delete installed compilers, or take a package out of a header",
  about: "If a version such as 0.1 matches several compilers, rocup asks which; in a script it removes the newest. " +
    "If the active compiler goes, the best one left of the same kind takes over. A linked build is only forgotten. " +
    "With --package, the argument is the file, and can be left out as for `add`.",
  args: [["[version...]", "installed"]],
  options: [{ flags: "--package <name>", help: "undo `rocup add`: remove this entry from the header" }],
  examples: [["rocup remove alpha4 24f0b47", "these two"], ["rocup remove --package json", "from main.roc"]],
  reports: true,
  editsProject: (options) => options.package !== undefined,
  async run({ context, args, options, out }) {
    if (options.package === undefined ? args.length === 0 : args.length > 1) {
      const cause = args.length === 0
        ? "missing required argument 'version'"
        : "--package takes one name, and at most one file";
      throw new UsageError(`rocup remove: ${cause}`, { hints: ["rocup help remove"] });
    }
    if (options.package !== undefined) {
      const result = await (await import("../../features/dependencies/entries/remove.ts")).removePackage(
        context,
        options.package,
        args[0],
      );
      return out.outcome(
        result,
        () => out.print("Removed ", styled("bold", result.name), ` from ${shortPath(context, result.file)}`),
      );
    }
    const typed = args.map(parseVersionToRemove);
    const isInteractive = canAsk() && !options.json;
    const specs = isInteractive ? await askWhichToRemove({ context, out }, typed) : typed;
    if (!specs) {
      context.log.note("Nothing was removed");
      return 1;
    }
    const previous = activeCompiler(context);
    const { removed, replacement } = await removeCompilers(context, specs);
    out.outcome(removed.map(({ name, version, kind }) => ({ name, version, kind })), () => {
      for (const { version, linkedTo } of removed) {
        out.print("Removed ", styled("bold", version), linkedTo ? `; ${linkedTo} itself is untouched` : "");
      }
      if (replacement) out.print(...activeLine(context, replacement));
      if (replacement && previous) showCommitsBetween(out, previous, replacement);
      if (replacement !== null) return;
      const left = listInstalled(context).some(isSafeBuild) ? "active" : "left";
      out.print(`No compiler is ${left}. Get one: `, styled("cyan", "rocup use stable"));
    });
    if (!isInteractive) noteRemainingMatches(context, typed);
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
