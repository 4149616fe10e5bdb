/** Turns the result of a sync into each file's compiler, or the reason why the file cannot be compiled. */
import { RocupError } from "../../system/base/errors.ts";
import type { Compiler } from "../compilers/installed.ts";
import type { ScratchCopy } from "../edit/scratch_copy.ts";
import type { Pin } from "../headers/find_pin.ts";
import { requestedBy } from "../packages/rounds.ts";
import type { Synced } from "../provision/sync.ts";
import type { CompileTarget } from "../workspace/imports.ts";
import { pinnedName } from "../workspace/pins.ts";
import { headerFileFor } from "../workspace/roots.ts";
import type { SourceReader } from "../workspace/source_reader.ts";

export interface ReadyRoot extends CompileTarget {
  /** Reads the headers as the compiler will see them. Without it, errors in packages do not get the package's name. */
  reader?: SourceReader;
  /** The pin that decides its compiler. */
  pin?: Pin;
  compiler?: Compiler;
  /** The copy to run the compiler in, in place of the user's files. */
  copy?: ScratchCopy;
  /** Why it cannot be given to a compiler. */
  problem?: RocupError;
}

/** If the sync used `packagesOnly`, the results have no `compiler`, and the caller has to add one. */
export function readyRoots<T extends CompileTarget>(synced: Synced, targets: T[]): (ReadyRoot & T)[] {
  const { reader, unreadable } = synced.workspace;
  return targets.map((target) => {
    const root = { ...target, reader };
    const request = unreadable.find(({ file }) => file === target.file)?.problem ??
      synced.requests.get(fileToSync(target));
    if (request instanceof RocupError) return { ...root, problem: request };
    const result = request && synced.results.get(pinnedName(request.spec));
    if (result instanceof RocupError) return { ...root, pin: request?.pin, problem: result };
    return { ...root, pin: request?.pin, compiler: result, problem: missingPackage(synced, fileToSync(target)) };
  });
}

/** The file that decides a target's compiler and packages. */
export function fileToSync({ file, main }: CompileTarget): string {
  return main ?? file;
}

/**
 * The error for a package that the file needs and that could not be fetched. The compiler is not started on such a
 * file, because it would try the download itself, ignoring the mirror and the offline setting.
 */
function missingPackage({ workspace: { reader }, unavailable }: Synced, file: string): RocupError | undefined {
  if (unavailable.size === 0) return undefined;
  const requested = requestedBy(reader.graph.file(headerFileFor(reader, file)));
  return requested.map((node) => unavailable.get(node)).find(Boolean);
}
