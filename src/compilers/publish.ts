/** Putting a finished tree into the compiler store. */
import path from "node:path";
import type { Context } from "../cache/context.ts";
import { writeReceipt } from "../cache/receipt.ts";
import { randomId, temporaryPath } from "../host/atomic.ts";
import { RocupError } from "../host/errors.ts";
import { bestEffort, lstat, remove, rename } from "../host/files.ts";
import { executableName } from "../host/host.ts";
import { writeLink } from "../host/links.ts";
import { syncBinFolder } from "./bin_links.ts";
import { activeName, type Compiler, type CompilerReceipt, linkedTree, readCompiler } from "./installed.ts";

/** Receipt, tree, link, in that order: a kill leaves at most a tree that nothing leads to, which gc removes. */
export function publishCompiler(context: Context, staged: string, receipt: CompilerReceipt): Compiler {
  const { compilers, compilerTrees } = context.layout;
  const link = path.join(compilers, receipt.name);
  const replaced = linkedTree(context, receipt.name);
  if (lstat(link) && linkedTree(context, receipt.name) === undefined) {
    throw new RocupError(`${link} is in the way, and rocup did not make it`, {
      hints: ["move it away, and try again"],
    });
  }
  const id = randomId();
  writeReceipt(staged, receipt);
  rename(staged, path.join(compilerTrees, id));
  writeLink(context, link, `.files/${id}/${executableName(context, "roc")}`);
  context.usage.grew = true;

  const compiler = readCompiler(context, receipt.name);
  if (!compiler) throw new RocupError(`${link} was deleted as soon as it was made`, { hints: ["try again"] });
  // The active compiler's old tree is left for gc: a `roc` that is running now still reads the files beside it.
  if (activeName(context) === receipt.name) syncBinFolder(context, compiler);
  else if (replaced !== undefined) bestEffort(() => discardTree(replaced));
  return compiler;
}

/** Renamed first, so that a kill leaves a temporary folder and not half a compiler. */
export function discardTree(tree: string): void {
  if (!lstat(tree)) return;
  const discarded = temporaryPath(path.dirname(tree));
  rename(tree, discarded);
  remove(discarded);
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
