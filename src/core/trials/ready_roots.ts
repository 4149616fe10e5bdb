/** Turns the result of a sync into each file's compiler, or the reason why the file cannot be compiled. */
import { RocupError } from "../../system/base/errors.ts";
import type { Compiler } from "../compilers/installed.ts";
import type { Pin } from "../headers/find_pin.ts";
import { requestedBy } from "../packages/rounds.ts";
import type { Synced } from "../provision/sync.ts";
import { pinnedName } from "../workspace/pins.ts";
import { headerFileFor } from "../workspace/roots.ts";

export interface ReadyRoot {
  file: string;
  /** The pin that decides its compiler. */
  pin?: Pin;
  compiler?: Compiler;
  /** Why it cannot be given to a compiler. */
  problem?: RocupError;
}

/** If the sync used `packagesOnly`, the results have no `compiler`, and the caller has to add one. */
export function readyRoots(synced: Synced, files: string[]): ReadyRoot[] {
  return files.map((file) => {
    const request = synced.requests.get(file);
    if (request instanceof RocupError) return { file, problem: request };
    const result = request && synced.results.get(pinnedName(request.spec));
    if (result instanceof RocupError) return { file, pin: request?.pin, problem: result };
    return { file, pin: request?.pin, compiler: result, problem: missingPackage(synced, file) };
  });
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
