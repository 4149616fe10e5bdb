/** Runs `check` or `test` with another compiler. That needs changed headers, so it happens in a scratch copy. */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { movePins } from "../../core/edit/move_pins.ts";
import { withScratchCopy } from "../../core/edit/scratch_copy.ts";
import { namedPaths } from "../../core/headers/compiler_arguments.ts";
import { fileToSync, type ReadyRoot } from "../../core/trials/ready_roots.ts";
import type { RootResult } from "../../core/trials/run_root.ts";
import { type RunOptions, runRoots } from "../../core/trials/run_roots.ts";
import { headerPinsFor } from "../../core/trials/trial_compiler.ts";
import type { CompileTarget } from "../../core/workspace/imports.ts";
import type { SourceReader } from "../../core/workspace/source_reader.ts";

export interface CopyJob extends RunOptions {
  /** Reads the user's files. */
  reader: SourceReader;
  /** The compiler that every header has to pin. */
  compiler: Compiler;
}

export function runInCopies(context: Context, roots: ReadyRoot[], job: CopyJob): Promise<RootResult[]> {
  const targets = [...roots, ...mainNamedIn(context, job.args)];
  const pins = movePins(headerPinsFor(job.reader, targets.map(fileToSync)), job.compiler);
  if (pins.every(({ from, to }) => from === to)) return runRoots(context, roots, job);
  return withScratchCopy(
    context,
    { reader: job.reader, targets },
    (copy) => copy.withChanges(pins, () => runRoots(context, roots.map((root) => ({ ...root, copy })), job)),
  );
}

/** The compiler also reads the file that the user passes to it as `--main`. */
function mainNamedIn({ cwd }: Context, args: string[] = []): CompileTarget[] {
  const { main } = namedPaths(cwd, ["check", ...args]);
  return main === undefined ? [] : [{ file: main }];
}
