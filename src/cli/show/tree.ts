/** Drawing dependency trees. */
import type { Context } from "../../core/cache/context.ts";
import type { Rejection } from "../../core/packages/faults.ts";
import type { DependencyTree, TreeNode } from "../../core/packages/tree.ts";
import { isUrl } from "../../core/packages/url.ts";
import { count, formatSize } from "../../system/base/units.ts";
import { path, shortPath } from "../../system/host/paths.ts";
import type { Display } from "../command.ts";
import { type Span, styled } from "../style.ts";
import { packageName } from "./packages.ts";

const MARKS: Record<Rejection["kind"], string> = { conflict: "conflict", size: "too large", invalid: "rejected" };

export function showTree({ context, out }: Display, tree: DependencyTree): void {
  out.print(tree.file, ...rootRemarks(tree));
  showNodes({ context, out }, tree.dependencies);
  noteMissing(context, [tree], "rocup fetch");
}

/** What several roots need comes first, and once. Each root then lists its own, and only names the shared. */
export function showProjectTrees({ context, out }: Display, trees: DependencyTree[]): void {
  const files = new Set(trees.map(({ file }) => file));
  const target = (file: string, { source }: TreeNode): string =>
    isUrl(source) ? source : path.resolve(path.dirname(file), source);
  const uses = trees.flatMap(({ file, dependencies }) =>
    dependencies.map((node) => ({ node, id: target(file, node) }))
  );
  const shared = new Map(
    [...Map.groupBy(uses, ({ id }) => id)].filter(([id, all]) => all.length > 1 && !files.has(id)),
  );
  const seen = new Set<string>();
  const once = (node: TreeNode): TreeNode => {
    const repeated = isUrl(node.source) ? seen.has(node.source) : node.repeated;
    seen.add(node.source);
    return { ...node, repeated, dependencies: repeated ? [] : node.dependencies.map(once) };
  };

  if (shared.size > 0) out.print(styled("bold", "Shared"));
  showNodes(
    { context, out },
    // A shared package is shown as the first root has it that finds fault with it, if any does.
    [...shared.values()].map((all) => all.find(({ node }) => isRejected(node)) ?? all[0])
      .flatMap((use) => use ? [once({ ...use.node, repeated: false })] : []),
  );
  for (const tree of trees) {
    const isShared = (node: TreeNode): boolean => shared.has(target(tree.file, node));
    const names = tree.dependencies.filter(isShared).map(({ name }) => name).join(", ");
    out.print(shortPath(context, tree.file), ...rootRemarks(tree), styled("dim", names && `  shared: ${names}`));
    const own = tree.dependencies.filter((node) => !isShared(node));
    // Another root's dependencies stand under that root.
    showNodes(
      { context, out },
      own.map((node) => files.has(target(tree.file, node)) ? { ...node, dependencies: [] } : once(node)),
    );
  }
  noteMissing(context, trees, "rocup sync");
}

function rootRemarks({ roc, rejections = [] }: DependencyTree): Span[] {
  const marks = [...new Set(rejections.map(({ kind }) => MARKS[kind]))];
  return [styled("dim", roc === null ? "" : `  roc ${roc}`), styled("red", marks.map((mark) => `  ${mark}`).join(""))];
}

function isRejected({ rejected, dependencies }: TreeNode): boolean {
  return rejected !== undefined || dependencies.some(isRejected);
}

function showNodes({ context, out }: Display, nodes: TreeNode[], indent = ""): void {
  nodes.forEach((node, index) => {
    const last = index === nodes.length - 1;
    const branch = styled("dim", indent + (last ? "└─ " : "├─ "));
    out.printHanging(
      branch,
      styled("bold", node.name),
      `  ${packageName({ context, out }, node.source)}`,
      ...remark(node),
    );
    if (!node.repeated) showNodes({ context, out }, node.dependencies, indent + (last ? "   " : "│  "));
  });
}

function remark({ cached, bytes, problem, repeated, superseded, rejected }: TreeNode): Span[] {
  if (problem) return ["  ", styled("red", problem)];
  if (rejected) {
    return ["  ", styled("red", MARKS[rejected]), styled("yellow", cached || superseded ? "" : "  missing")];
  }
  if (superseded) return ["  ", styled("dim", "superseded")];
  if (!cached) return ["  ", styled("yellow", "missing")];
  if (repeated) return ["  ", styled("dim", "shown above")];
  return bytes === undefined ? [] : ["  ", styled("dim", formatSize(bytes))];
}

function noteMissing(context: Context, trees: DependencyTree[], command: string): void {
  const nodes = trees.flatMap(({ dependencies }) => dependencies);
  for (const { dependencies } of nodes) nodes.push(...dependencies);
  const missing = new Set(
    nodes.filter((node) => !node.cached && !node.problem && !node.superseded).map(({ source }) => source),
  );
  if (missing.size > 0) context.log.note(`${count(missing.size, "package")} missing. To download: ${command}`);
}
