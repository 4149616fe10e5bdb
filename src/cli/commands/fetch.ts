import { warnIfHiddenFromRoc } from "../../core/packages/fetch.ts";
import { fetchPackages } from "../../features/sync/fetch.ts";
import type { Command } from "../command.ts";
import { packageJson, showFetched } from "../show/packages.ts";

export const command: Command<{ recursive: boolean }> = {
  summary: "Download a project's packages, so that roc builds offline",
  about: "It follows paths and the headers of fetched packages, checks every hash, and puts each package where its " +
    "compiler looks. A folder means the .roc files in it, or its project if none of them is an app, package or " +
    "platform. The default is the current folder.",
  args: [["[file|folder|url...]"]],
  options: [{ flags: "-r, --recursive", help: "also look in the folders below" }],
  examples: [
    ["rocup fetch", "for the .roc files here"],
    ["rocup fetch --recursive examples", "for a whole tree"],
    ["rocup fetch --offline", "list what is missing"],
  ],
  reports: true,
  needsSettings: true,
  alwaysCollects: () => true,
  async run({ context, args, options, out }) {
    const inputs = args.length > 0 ? args : ["."];
    const { packages, failures, rejections } = await fetchPackages(context, inputs, { ...options, rulesFor: "own" });
    const status = out.failures(failures);
    out.outcome(packages.map(packageJson), () => showFetched({ context, out }, { packages, failures, rejections }));
    warnIfHiddenFromRoc(context, packages);
    return status;
  },
};
