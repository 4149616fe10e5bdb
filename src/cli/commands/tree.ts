import { warnOfRejections } from "../../packages/faults.ts";
import { projectTrees } from "../../projects/tree.ts";
import type { Command } from "../command.ts";
import { showProjectTrees, showTree } from "../show/tree.ts";

export const command: Command = {
  summary: "Show a project's dependencies, and which are missing",
  about: "It never downloads. A folder means its main.roc or its only app, or else its whole project.",
  args: [["[file|folder]"]],
  examples: [["rocup tree", "for the project here"], ["rocup tree app.roc --json", "for a script"]],
  reports: true,
  run({ context, args: [place], out }) {
    const { trees, several, failures } = projectTrees(context, place);
    const [only] = trees;
    if (several) out.answer(trees, () => showProjectTrees({ context, out }, trees));
    else if (only) out.answer(only, () => showTree({ context, out }, only));
    warnOfRejections(context, trees.flatMap(({ rejections = [] }) => rejections));
    return out.failures(failures);
  },
};
