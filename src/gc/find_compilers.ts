import { seconds } from "../base/units.ts";
import type { Context } from "../cache/context.ts";
import { RECEIPT_NAME } from "../cache/receipt.ts";
import { activeName, compilerKey, isTreeId, linkedTree, listInstalled } from "../compilers/installed.ts";
import { isTemporaryName } from "../host/files/atomic.ts";
import { lstat } from "../host/files/read.ts";
import { executableName } from "../host/host.ts";
import { path } from "../host/paths.ts";
import { type Found, leftover, listRealFolder } from "./entry.ts";

export function findCompilers(context: Context): Found[] {
  const { compilers, compilerTrees } = context.layout;
  const links = listRealFolder(compilers);
  const trees = links.length > 0 ? listRealFolder(compilerTrees) : [];
  const installed = listInstalled(context)
    .filter(({ folder }) => trees.some((tree) => tree.isDirectory() && tree.name === path.basename(folder)));

  const found = installed.map((compiler): Found => {
    const folder = lstat(compiler.folder);
    const program = lstat(path.join(compiler.folder, executableName(context, "roc")));
    return {
      key: compilerKey(compiler),
      kind: "compiler",
      name: compiler.name,
      path: compiler.folder,
      parts: [
        { path: path.join(compilers, compiler.name), isFolder: false, top: compilers },
        { path: compiler.folder, isFolder: true, top: compilerTrees },
      ],
      touched: seconds(Math.max(folder?.mtimeMs ?? 0, program?.isFile() ? program.atimeMs : 0)),
      shape: "",
      compiler,
      tree: compiler.folder,
    };
  });

  // The active tree is safe even if its receipt is damaged.
  const inUse = [...installed.map(({ folder }) => folder), linkedTree(context, activeName(context) ?? "")];
  for (const tree of trees) {
    const folder = path.join(compilerTrees, tree.name);
    const isOrphan = tree.isDirectory() && isTreeId(tree.name) && !inUse.includes(folder) &&
      lstat(path.join(folder, RECEIPT_NAME));
    if (isOrphan) {
      found.push(...leftover("compiler", folder, compilerTrees, "replaced").map((each) => ({ ...each, tree: folder })));
    }
    if (isTemporaryName(tree.name)) found.push(...leftover("compiler", folder, compilerTrees));
  }
  for (const { name } of links) {
    if (isTemporaryName(name)) found.push(...leftover("compiler", path.join(compilers, name), compilers));
  }
  return found;
}
