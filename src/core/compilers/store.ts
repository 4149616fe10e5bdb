/** Putting a finished tree into the compiler store. */
import { RocupError } from "../../system/base/errors.ts";
import { randomId } from "../../system/host/files/atomic.ts";
import { lstat } from "../../system/host/files/read.ts";
import { remove, rename } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { markUnused, UNUSED_MARK } from "../cache/discard.ts";
import { writeReceipt } from "../cache/receipt.ts";
import { syncBinFolder } from "../launcher/bin_folder.ts";
import { isCopyOf } from "./flattened.ts";
import { activeName, type Compiler, type CompilerReceipt, linkToTree, readCompiler } from "./installed.ts";
import { surveyStore } from "./survey.ts";

/**
 * Receipt, tree, link, in that order: a kill leaves at most a tree that is marked as unused, which gc removes.
 * A tree that this one replaces is left for gc too: a running `roc`, or another rocup, may still be reading it.
 */
export function storeCompiler(context: Context, staged: string, receipt: CompilerReceipt): Compiler {
  const link = path.join(context.layout.compilers, receipt.name);
  const replaced = surveyStore(context).compilers.find(({ name }) => name === receipt.name);
  if (lstat(link) && !replaced && !isCopyOf(link, path.join(staged, "roc"))) {
    throw new RocupError(`${link} is in the way, and rocup did not make it`, {
      hints: ["move it away, and try again"],
    });
  }
  const tree = path.join(context.layout.compilerTrees, randomId());
  writeReceipt(staged, { ...receipt, markedWhenUnused: true });
  markUnused(staged);
  rename(staged, tree);
  if (replaced?.tree) markUnused(replaced.tree, context.now());
  linkToTree(context, receipt.name, tree);
  remove(path.join(tree, UNUSED_MARK));
  context.usage.grew = true;

  const compiler = readCompiler(context, receipt.name);
  if (!compiler) throw new RocupError(`${link} was deleted as soon as it was made`, { hints: ["try again"] });
  if (activeName(context) === receipt.name) syncBinFolder(context, compiler);
  return compiler;
}

/** Only the exit status of `roc version` counts: what it prints has changed several times. */
export async function checkRuns(context: Context, executable: string): Promise<void> {
  const { failure, stderr } = await context.capture([executable, "version"], context.env);
  if (failure === undefined) return;
  throw new CannotRunError(`the compiler does not run on this machine: on \`roc version\` ${failure}`, {
    details: stderr.split(/\r?\n/).filter(Boolean).slice(0, 5).map((line) => line.slice(0, 200)),
    hints: ["try another version; if none runs, check that the cache is not on a disk mounted `noexec`"],
  });
}

export class CannotRunError extends RocupError {}
