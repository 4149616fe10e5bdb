import { parseReleaseAddress } from "../../core/packages/github_address.ts";
import { addPackage } from "../../features/dependencies/entries/add.ts";
import { exampleImport } from "../../features/dependencies/package_modules.ts";
import { shortPath } from "../../system/host/paths.ts";
import type { Command } from "../command.ts";
import type { Output } from "../output.ts";
import { moveJson, showMove } from "../show/moves.ts";
import { styled } from "../style.ts";

export const command: Command<{ as: string }> = {
  summary: "Add a package or a platform to a header",
  about:
    "The package is OWNER/REPO on GitHub, OWNER/REPO@VERSION, a URL, or a path. With no version it is the newest " +
    "release that compiles with the project's compiler. An app with no header gets one.",
  args: [["<package>"], ["[file]"]],
  options: [{ flags: "--as <name>", help: "its name in the header (default: the repository's, less roc-)" }],
  examples: [
    ["rocup add roc-lang/unicode", "as `unicode`"],
    ["rocup add roc-lang/basic-cli app.roc --as pf", "a platform"],
    ["rocup add ../json", "a package on this disk"],
  ],
  reports: true,
  needsSettings: true,
  editsProject: () => true,
  async run({ context, args: [source = "", file], options, out }) {
    const { modules, ...result } = await addPackage(context, { source, file, name: options.as });
    out.outcome({ ...result, raised: result.raised.map(moveJson) }, () => {
      const release = parseReleaseAddress(result.url, context.settings.values["github-api"]);
      const label = styled("bold", release ? `${release.repository} ${release.tag}` : result.url);
      const place = shortPath(context, result.file);
      if (result.added) out.print(styled("green", "Added "), label, ` to ${place} as ${result.name}`);
      else out.print(label, ` is already in ${place}, as ${result.name}`);
      for (const move of result.raised) showMove({ context, out }, move);
      showImports(out, result.name, modules);
    });
  },
};

/** A package with more modules than this gets a list of their names, and one example. */
const MAX_IMPORT_LINES = 5;

function showImports(out: Output, name: string, modules: string[]): void {
  if (modules.length === 0) return;
  const isLong = modules.length > MAX_IMPORT_LINES;
  if (isLong) out.print(`Its modules are ${modules.join(", ")}`);
  const which = modules.length > 1 ? "the modules that you need" : "it";
  out.print(`Import ${which} below the header, and then run \`rocup check\` or \`rocup test\`:`);
  const lines = isLong ? [exampleImport(name, modules)] : modules.map((module) => exampleImport(name, [module]));
  for (const line of lines) out.print("  ", styled("cyan", line ?? ""));
}
