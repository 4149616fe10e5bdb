import { count, formatSize } from "../../base/units.ts";
import { dependencyTree, type TreeNode } from "../../packages/tree.ts";
import type { Command } from "../command.ts";
import { type Span, styled } from "../style.ts";

export const command: Command = {
  summary: "Show a project's dependencies, and which are missing",
  about: "It never downloads. The default file is main.roc.",
  args: [["[file]"]],
  examples: [["rocup tree", "for main.roc"], ["rocup tree app.roc --json", "for a script"]],
  reports: true,
  run({ context, args: [file], out }) {
    const tree = dependencyTree(context, file);
    out.answer(tree, () => {
      const missing = new Set<string>();
      function show(nodes: TreeNode[], indent: string): void {
        nodes.forEach((node, index) => {
          const last = index === nodes.length - 1;
          if (!node.cached && !node.problem) missing.add(node.source);
          const branch = styled("dim", indent + (last ? "└─ " : "├─ "));
          out.print(branch, styled("bold", node.name), `  ${node.source}`, ...remark(node));
          if (!node.repeated) show(node.dependencies, indent + (last ? "   " : "│  "));
        });
      }
      out.print(tree.file, styled("dim", tree.roc === null ? "" : `  roc ${tree.roc}`));
      show(tree.dependencies, "");
      if (missing.size > 0) context.log.note(`${count(missing.size, "package")} missing. To download: rocup fetch`);
    });
  },
};

function remark({ cached, bytes, problem, repeated }: TreeNode): Span[] {
  if (problem) return ["  ", styled("red", problem)];
  if (!cached) return ["  ", styled("yellow", "missing")];
  if (repeated) return ["  ", styled("dim", "shown above")];
  return bytes === undefined ? [] : ["  ", styled("dim", formatSize(bytes))];
}
