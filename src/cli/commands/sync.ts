import { warnIfHiddenFromRoc } from "../../core/packages/fetch.ts";
import { syncProject } from "../../features/sync/sync_project.ts";
import type { Command } from "../command.ts";
import { packageJson, showFetched } from "../show/packages.ts";
import { showIfPinIsIgnored, showWhatRocRuns, tellCertainty, withShortPaths } from "../show/project.ts";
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
    const { workspace, compilers, own, packages, failures, rejections } = await syncProject(context, folder, options);
    const json = {
      compilers: compilers.map(({ compiler: { name, version }, request: { reason, detection } }) => ({
        name,
        version,
        reason,
        certainty: detection?.certainty ?? "pinned",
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
    if (own) {
      tellCertainty(context, own, workspace.folder);
      const wanted = { workspace, compiler: own.compiler, others: compilers.length - 1 };
      out.tell(() => {
        if (own.request.pin) showIfPinIsIgnored({ context, out }, own.compiler);
        showWhatRocRuns({ context, out }, wanted);
      });
    }
    return status;
  },
};
