/** Keeps a compiler installed for as long as a command that was given it is running. */
import { RocupError } from "../../system/base/errors.ts";
import { isWindows } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding } from "../cache/locks.ts";
import type { Compiler } from "../compilers/installed.ts";
import { takeLease } from "../compilers/leases.ts";
import { overrideRequest } from "../workspace/compiler_request.ts";
import { readyCompiler } from "./ready_compiler.ts";

/** A compiler that is not deleted until `release` is called or this process ends. */
export interface HeldCompiler {
  /** The executable in the compiler's own folder. The link at `Compiler.path` does not survive `rocup remove`. */
  program: string;
  release(): void;
}

/** If the compiler has been deleted since it was chosen, it is installed again. */
export async function holdCompiler(context: Context, compiler: Compiler): Promise<HeldCompiler> {
  const { isInTime, release } = takeLease(context, compiler.folder);
  if (isInTime) return { program: programOf(context, compiler), release };
  release();
  return await whileAdding(context, async () => {
    const request = overrideRequest(compiler.version, "needed by this command");
    const again = await readyCompiler(context, request);
    return { program: programOf(context, again), release: takeLease(context, again.folder).release };
  });
}

/** Holds the compilers while `work` runs, and gives it the executable of each. */
export async function withCompilersHeld<T>(
  context: Context,
  compilers: Compiler[],
  work: (programOf: (compiler: Compiler) => string) => Promise<T>,
): Promise<T> {
  const held = new Map<string, HeldCompiler>();
  try {
    for (const compiler of compilers) {
      if (!held.has(compiler.folder)) held.set(compiler.folder, await holdCompiler(context, compiler));
    }
    return await work((compiler) => held.get(compiler.folder)?.program ?? compiler.path);
  } finally {
    for (const { release } of held.values()) release();
  }
}

function programOf(context: Context, compiler: Compiler): string {
  return isWindows(context) ? compiler.path : path.join(compiler.folder, "roc");
}

/** Returns the folder, or throws if PATH cannot hold it, since the command would then get some other `roc`. */
export function checkFitsOnPath(folder: string): string {
  if (!folder.includes(path.delimiter)) return folder;
  throw new RocupError(`${folder} cannot be put on PATH, since it has a \`${path.delimiter}\` in it`, {
    hints: ["set XDG_CACHE_HOME to a folder without one"],
  });
}
