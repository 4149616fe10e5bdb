import { warnOfRejections } from "../../core/packages/faults.ts";
import { projectTrees } from "../../features/sync/tree.ts";
import { count } from "../../system/base/units.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import type { Command } from "../command.ts";
import { showProjectTrees, showTree } from "../show/tree.ts";

export const command: Command<{ recursive: boolean }> = {
  summary: "Show a project's dependencies, and which are missing",
  about: "It never downloads. A folder means its main.roc or its only app, or else its whole project.",
  args: [["[file|folder]"]],
  options: [{ flags: "-r, --recursive", help: "show every root in the folder and below it" }],
  examples: [["rocup tree", "for the project here"], ["rocup tree app.roc --json", "for a script"]],
  reports: true,
  run({ context, args: [place], options, out }) {
    const { trees, several, failures, omitted } = projectTrees(context, place, options);
    const [only] = trees;
    if (several) out.answer(trees, () => showProjectTrees({ context, out }, trees));
    else if (only) out.answer(only, () => showTree({ context, out }, only));
    if (trees.length + failures.length === 0) context.log.note("No file here has a header, so none has dependencies");
    const command = commandHint`rocup tree ${place ?? []} --recursive`;
    if (omitted > 0) context.log.note(`The project has ${count(omitted, "other root")}. To show all: ${command}`);
    warnOfRejections(context, trees.flatMap(({ rejections = [] }) => rejections));
    return out.failures(failures);
  },
};
