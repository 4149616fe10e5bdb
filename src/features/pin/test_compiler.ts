/**
 * How `pin --search` tries one compiler: with `roc check` in a scratch copy, or with the user's command in the project.
 */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { movePins, writtenPins } from "../../core/edit/move_pins.ts";
import { withScratchCopy } from "../../core/edit/scratch_copy.ts";
import { refuseIfDiskWasFull } from "../../core/trials/full_disk.ts";
import type { ReadyRoot } from "../../core/trials/ready_roots.ts";
import { runRoots } from "../../core/trials/run_roots.ts";
import { withTrials } from "../../core/trials/trial.ts";
import { runCommand } from "../../core/trials/trial_command.ts";
import { headerPinsFor, rewritablePins } from "../../core/trials/trial_compiler.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { count } from "../../system/base/units.ts";
import { listFiles } from "../../system/host/paths.ts";
import { describeEnding } from "../../system/host/supervise.ts";

/** Returns what passes with the compiler: some files, or the command. Undefined if the command skips that compiler. */
type CompilerTest = (compiler: Compiler) => Promise<string[] | undefined>;

interface Subject {
  /** The selected files. */
  files: string[];
  /** Those of the selected files whose packages could be fetched. */
  roots: ReadyRoot[];
  test?: string[];
  timeout?: number;
}

export function withCompilerTest<T>(
  context: Context,
  workspace: Workspace,
  { files, roots, test, timeout }: Subject,
  work: (testCompiler: CompilerTest) => Promise<T>,
): Promise<T> {
  const headerPins = headerPinsFor(workspace.reader, files);
  if (test) {
    const pinFiles = [...new Set([...headerPins.map(({ file }) => file), ...rewritablePins(workspace)])];
    return withTrials(
      context,
      { folder: workspace.folder, command: "rocup pin" },
      (trials) =>
        work(async (compiler) => {
          const { verdict, ending } = await trials.run(
            movePins(writtenPins(pinFiles), compiler),
            () => runCommand(context, { test, timeout, compiler, quiet: true }),
          );
          context.log.note(`  the command ${verdict === "good" || !ending ? "passes" : describeEnding(ending)}`);
          return { good: ["the command"], bad: [], skip: undefined }[verdict];
        }),
    );
  }
  return withScratchCopy(context, { reader: workspace.reader, targets: roots }, async (copy) => {
    const found = await work(async (compiler) => {
      const inCopy = roots.map((root) => ({ ...root, compiler, copy }));
      const results = await copy.withChanges(
        movePins(headerPins, compiler),
        () => runRoots(context, inCopy, { command: "check", timeout }),
      );
      refuseIfDiskWasFull(context, results);
      const passed = results.filter(({ status }) => status !== "failed").map(({ file }) => file);
      context.log.note(`  it checks ${passed.length} of ${count(roots.length, "root")}`);
      return passed;
    });
    const changed = copy.findChangedOriginals();
    if (changed.length > 0) {
      context.log.warn(
        `the search did not see the changes that were made meanwhile to ${listFiles(context, changed)}`,
        {
          hints: ["to check those: rocup check"],
        },
      );
    }
    return found;
  });
}
