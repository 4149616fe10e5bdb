/** Runs `roc check` on a package before a project starts to use it. */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { checkRuns } from "../../core/compilers/store.ts";
import { readHeader } from "../../core/headers/read_header.ts";
import { failureExcerpt } from "../../core/trials/compiler_output.ts";
import { runRoots } from "../../core/trials/run_roots.ts";
import { InterruptError, RocupError } from "../../system/base/errors.ts";
import { path } from "../../system/host/paths.ts";

export type PackageCheck = { status: "compiles" } | FailedCheck | { status: "unchecked"; why: string };

export interface FailedCheck {
  status: "fails";
  compiler: Compiler;
  /** The lines of the compiler's first error. */
  excerpt: string[];
}

/** A compiler that hangs on someone else's code must not hang rocup. In seconds. */
export const CHECK_TIMEOUT = 300;

/**
 * Checks the package whose header is in `main`. Its dependencies must have been fetched. Warnings count as compiling,
 * because the compiler warns of every package that pins another compiler, and ignores that pin in a dependency.
 */
export async function checkPackage(
  context: Context,
  main: string,
  getCompiler: () => Promise<Compiler>,
): Promise<PackageCheck> {
  try {
    // With ROCUP_CACHE_DIR set, the compiler would download the dependencies again by itself, ignoring the mirror and
    // `--offline`.
    if (context.folders.hiddenFromRoc && (readHeader(main, { isCached: true })?.dependencies.length ?? 0) > 0) {
      return { status: "unchecked", why: "roc does not look for its dependencies in ROCUP_CACHE_DIR" };
    }
    const compiler = await getCompiler();
    const cwd = path.dirname(main);
    const options = { command: "check", timeout: CHECK_TIMEOUT } as const;
    const [result] = await runRoots({ ...context, cwd }, [{ file: main, compiler }], options);
    if (result?.status !== "failed") return { status: "compiles" };
    // A compiler that cannot start fails on every file, which says nothing about the package.
    await checkRuns(context, compiler.path);
    return { status: "fails", compiler, excerpt: failureExcerpt(result.output.replaceAll(cwd + path.sep, "")) };
  } catch (error) {
    if (!(error instanceof RocupError) || error instanceof InterruptError) throw error;
    return { status: "unchecked", why: error.message };
  }
}

/**
 * Warns that a package failed its check or was not checked, when it is added all the same. `label` names the package.
 */
export function warnUnlessCompiles({ log }: Context, label: string, check: PackageCheck): void {
  if (check.status === "fails") {
    log.warn(`${label} does not compile with ${check.compiler.version}`, {
      details: check.excerpt,
      hints: ["once your code imports it, `rocup pin --search` looks for a compiler that fits both"],
    });
  } else if (check.status === "unchecked") {
    log.warn(`${label} was not checked: ${check.why}`, {
      hints: ["`rocup check` covers it once your code imports it"],
    });
  }
}
