import { count } from "../../base/units.ts";
import { runAutoGc } from "../../gc/auto_gc.ts";
import { fetchPackages } from "../../packages/fetch.ts";
import type { Command } from "../command.ts";
import { styled } from "../style.ts";

export const command: Command<{ recursive: boolean }> = {
  summary: "Download a project's packages, so that roc builds offline",
  about: "It follows paths and the headers of fetched packages, checks every hash, and puts each package where its " +
    "compiler looks. A folder means the .roc files in it; the default is the current folder.",
  args: [["[file|folder|url...]"]],
  options: [{ flags: "-r, --recursive", help: "also look in the folders below" }],
  examples: [
    ["rocup fetch", "for the .roc files here"],
    ["rocup fetch --recursive examples", "for a whole tree"],
    ["rocup fetch --offline", "list what is missing"],
  ],
  reports: true,
  needsSettings: true,
  async run({ context, args, options, out }) {
    const { packages, failures } = await fetchPackages(context, args.length > 0 ? args : ["."], options);
    const status = out.failures(failures);
    out.outcome(packages.map(({ url, hash, path }) => ({ url, hash, path })), () => {
      const downloaded = packages.filter((each) => each.downloaded);
      out.table(downloaded.map(({ url }) => [styled("green", "Fetched"), url]));
      const ready = `${count(packages.length, "package")} ready, ${downloaded.length} downloaded`;
      if (failures.length > 0) out.print(`${ready}; ${count(failures.length, "error")}`);
      else out.print(packages.length > 0 ? ready : "No packages are needed");
    });
    if (context.folders.hiddenFromRoc && packages.length > 0) {
      context.log.warn("roc will not look for packages in ROCUP_CACHE_DIR", {
        hints: ["set XDG_CACHE_HOME instead, which moves the cache for both rocup and roc"],
      });
    }
    if (status === 0) await runAutoGc(context);
    return status;
  },
};
