import type { Context } from "../cache/context.ts";
import { restoreLinksAndModes } from "../cache/tree_files.ts";
import { machineTarget } from "../host/machine_target.ts";
import { expectedFiles, findAnyProblem, findWrongMachine } from "./health.ts";
import type { Compiler, CompilerReceipt } from "./installed.ts";

/** Repairs what takes no download, and returns the problem that is left, if there is one. */
export async function repairTree(context: Context, compiler: Compiler): Promise<string | undefined> {
  const wrongMachine = await confirmMachine(context, compiler);
  if (wrongMachine) return wrongMachine;
  if (!findAnyProblem(context, compiler)) return undefined;
  const problem = repairQuietly(context, compiler);
  if (!problem) context.log.note(`Repaired ${compiler.version}, whose files had lost a link or a mode`);
  return problem;
}

/** As `repairTree`, for a compiler that nobody asked for by name. */
export function repairQuietly(context: Context, compiler: Compiler): string | undefined {
  restoreLinksAndModes(compiler.folder, expectedFiles(context, compiler), context.layout.compilerTrees);
  return findAnyProblem(context, compiler);
}

/** As `findWrongMachine`, but takes the time to ask an Intel rocup's Mac which kind it really is. */
export async function confirmMachine(context: Context, receipt: CompilerReceipt): Promise<string | undefined> {
  const isInDoubt = context.os === "darwin" && context.arch === "x64" &&
    receipt.build?.target === "macos_apple_silicon";
  if (!isInDoubt || await machineTarget(context) === "macos_apple_silicon") return findWrongMachine(context, receipt);
  return "it was built for macos_apple_silicon, and this is an Intel Mac";
}
