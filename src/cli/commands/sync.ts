import { warnIfHiddenFromRoc } from "../../core/packages/fetch.ts";
import { syncPackages, syncProject } from "../../core/provision/sync.ts";
import type { Command } from "../command.ts";
import { packageJson, showFetched } from "../show/packages.ts";
import { showWhatRocRuns, tellCertainty, withShortPaths } from "../show/project.ts";
import { styled } from "../style.ts";

export const command: Command<{ packagesOnly: boolean }> = {
  summary: "Get every compiler and package that a project needs",
  about: "The project is the apps, packages and platforms in the folder and below it. With no pin, the compiler is " +
    "chosen from its other pins, its build files, its syntax or the day of its last commit. " +
    "None of your files is edited.",
  args: [["[folder]"]],
  options: [{ flags: "--packages-only", help: "install no compiler" }],
  examples: [["rocup sync", "after git clone or git pull"], ["rocup sync --offline", "is all of it here?"]],
  reports: true,
  needsSettings: true,
  alwaysCollects: () => true,
  async run({ context, args: [folder], options, out }) {
    const sync = options.packagesOnly ? syncPackages : syncProject;
    const { project, compilers, own, packages, failures, rejections } = await sync(context, folder);
    const json = {
      compilers: compilers.map(({ compiler: { name, version }, request: { reason, certainty = "pinned" } }) => ({
        name,
        version,
        reason,
        certainty,
      })),
      packages: packages.map(packageJson),
      rejections,
    };
    out.outcome(json, () => {
      for (const { compiler, downloaded, request } of compilers) {
        const state = downloaded ? styled("green", "Installed ") : "Found ";
        out.print(state, styled("bold", compiler.version), withShortPaths(context, `, ${request.reason}`));
      }
      showFetched({ context, out }, { packages, failures, rejections });
    });
    const status = out.failures(failures);
    warnIfHiddenFromRoc(context, packages);
    if (own) tellCertainty(context, own, project.folder);
    if (own) {
      const wanted = { folder: project.folder, compiler: own.compiler, isPinned: !!own.request.pin };
      out.tell(() => showWhatRocRuns({ context, out }, { ...wanted, others: compilers.length - 1 }));
    }
    return status;
  },
};
