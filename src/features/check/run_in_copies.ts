/**
 * Runs `check` or `test` with another compiler or with local packages. Both need edited headers, and so a scratch copy.
 */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { requireStillApplicable } from "../../core/edit/file_edits.ts";
import { movePins } from "../../core/edit/move_pins.ts";
import { type ScratchCopy, withScratchCopy } from "../../core/edit/scratch_copy.ts";
import { namedPaths } from "../../core/headers/compiler_arguments.ts";
import type { Node } from "../../core/packages/graph.ts";
import { fileToSync, type ReadyRoot } from "../../core/trials/ready_roots.ts";
import type { RootResult } from "../../core/trials/run_root.ts";
import { type RunOptions, runRoots } from "../../core/trials/run_roots.ts";
import { headerPinsFor } from "../../core/trials/trial_compiler.ts";
import type { CompileTarget } from "../../core/workspace/imports.ts";
import { headerFileFor } from "../../core/workspace/roots.ts";
import { readerAfterEdits, type SourceReader } from "../../core/workspace/source_reader.ts";
import { groupByRewrites, type RewriteGroup } from "./header_rewrites.ts";

export interface CopyJob extends RunOptions {
  /** Reads the user's files as they are. */
  reader: SourceReader;
  /** The same reader, with the entries that `--with` replaces. */
  replaced: SourceReader;
  /** The compiler that every header has to pin. */
  compiler?: Compiler;
}

/** The results are in the order of the roots. */
export function runInCopies(context: Context, roots: ReadyRoot[], job: CopyJob): Promise<RootResult[]> {
  const { replaced, compiler } = job;
  const named = mainNamedIn(context, job.args);
  const nodeOf = (root: ReadyRoot): Node => replaced.graph.file(headerFileFor(replaced, fileToSync(root)));
  const copies = new Map<ReadyRoot, ScratchCopy>();

  /** Opens a copy for each group, one inside the other, so that all the roots run at once in the innermost. */
  function runWithCopies([group, ...rest]: RewriteGroup<ReadyRoot>[]): Promise<RootResult[]> {
    if (!group) return runRoots(context, roots.map((root) => ({ ...root, copy: copies.get(root) })), job);
    const reader = group.changes.length > 0 ? readerAfterEdits(job.reader, group.changes) : job.reader;
    const targets = [...group.roots, ...named];
    const pins = compiler ? movePins(headerPinsFor(reader, targets.map(fileToSync)), compiler) : [];
    if (group.changes.length === 0 && pins.every(({ from, to }) => from === to)) return runWithCopies(rest);
    requireStillApplicable(group.changes, "changed", job.reader.contents);
    return withScratchCopy(context, { reader, targets, changes: pins }, (copy) => {
      for (const root of group.roots) copies.set(root, copy);
      return runWithCopies(rest);
    });
  }
  return runWithCopies(groupByRewrites(roots, nodeOf));
}

/** The compiler also reads the file that the user passes to it as `--main`. */
function mainNamedIn({ cwd }: Context, args: string[] = []): CompileTarget[] {
  const { main } = namedPaths(cwd, ["check", ...args]);
  return main === undefined ? [] : [{ file: main }];
}
