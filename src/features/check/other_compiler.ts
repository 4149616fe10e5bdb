/** The `--roc` option. It has its own file so that a plain `check` does not load the code that edits a project. */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { movePins, writtenPins } from "../../core/edit/move_pins.ts";
import { fileToSync, type ReadyRoot } from "../../core/trials/ready_roots.ts";
import { withTrials } from "../../core/trials/trial.ts";
import { headerPinsFor } from "../../core/trials/trial_compiler.ts";
import { commonFolder } from "../../system/host/paths.ts";

/** Calls `run` while the headers that these files reach pin the given compiler. */
export function runWithPinsMoved<T>(
  context: Context,
  { roots, compiler, command }: { roots: ReadyRoot[]; compiler: Compiler; command: string },
  run: () => Promise<T>,
): Promise<T> {
  const changes = movePins(
    writtenPins([
      ...new Set(roots.flatMap((root) => root.reader ? headerPinsFor(root.reader, [fileToSync(root)]) : [])),
    ]),
    compiler,
  );
  const files = changes.filter(({ from, to }) => from !== to).map(({ file }) => file);
  if (files.length === 0) return run();
  return withTrials(context, { folder: commonFolder(files), command }, (trials) => trials.run(changes, run));
}
