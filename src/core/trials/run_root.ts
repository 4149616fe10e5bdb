/** Runs `roc check` or `roc test` on one file, and turns what it printed into a result. */
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { MiB } from "../../system/base/limits.ts";
import { createOutputBuffer } from "../../system/base/output_buffer.ts";
import { realPath } from "../../system/host/files/read.ts";
import { path, shortPath } from "../../system/host/paths.ts";
import { describeEnding, supervise } from "../../system/host/supervise.ts";
import type { Environment, Variable } from "../../system/host/variables.ts";
import type { Context } from "../cache/context.ts";
import type { Compiler } from "../compilers/installed.ts";
import { interrupted } from "../edit/interruption.ts";
import type { ScratchCopy } from "../edit/scratch_copy.ts";
import { isLinkToOtherFile } from "../headers/roc_files.ts";
import { packageLabel } from "../packages/faults.ts";
import { reachInCache } from "../packages/graph.ts";
import type { CompileTarget } from "../workspace/imports.ts";
import { headerFileFor } from "../workspace/roots.ts";
import { countTests, namePackages } from "./compiler_output.ts";
import type { RocCommand } from "./find_targets.ts";
import type { ReadyRoot } from "./ready_roots.ts";

export interface RootResult {
  file: string;
  /** Null if its compiler could not be installed. */
  version: string | null;
  status: "passed" | "warnings" | "failed";
  /** What the compiler printed, or why it did not run. The middle of a very long output is left out. */
  output: string;
  /** Only for `roc test`: how many tests ran, or null if the compiler's summary cannot be read. */
  tests?: number | null;
}

export interface RootJob {
  command: RocCommand;
  /** For the compiler, after the file. */
  args?: string[];
  /** In seconds, for each root. */
  timeout?: number;
  programOf(compiler: Compiler): string;
  /** Set on Windows, where the compiler's output passes through a file. */
  scratchFolder?: string;
  /** How many bytes of output to hold while the compiler runs. */
  bufferBytes: number;
  /** How many bytes of output a result with this status may keep. */
  allowedBytes(status: RootResult["status"]): number;
}

export const MAX_OUTPUT_BYTES = MiB;

const WARNINGS_STATUS = 2;
/**
 * The variables that locate the compiler's cache. A relative path in one is made absolute for a run in a scratch copy.
 */
const CACHE_VARIABLES: Variable[] = ["XDG_CACHE_HOME", "ROC_CACHE_DIR"];

export async function runRoot(context: Context, root: ReadyRoot, job: RootJob): Promise<RootResult> {
  const { file, compiler, copy, problem = refuseOtherFile(file) } = root;
  const { command, timeout, scratchFolder } = job;
  function result(status: RootResult["status"], output: string): RootResult {
    const version = compiler?.version ?? null;
    return { file, version, status, output, ...command === "test" && { tests: countTests(output) } };
  }
  if (problem || !compiler) return result("failed", problem ? errorText(problem) : "");

  const { args, ...surroundings } = copy ? invocationInCopy(context, root, { copy, args: job.args }) : {
    args: compilerArguments(context, root, job.args),
    env: context.env,
    cwd: context.cwd,
  };
  const line = [job.programOf(compiler), command, ...args];
  const buffer = createOutputBuffer(job.bufferBytes);
  const ending = await supervise(context, line, { ...surroundings, onOutput: buffer.add, scratchFolder, timeout })
    .catch((error) => Promise.reject(failedTo(`run ${compiler.version}`, error)));
  if (ending.stoppedBy) throw interrupted(context, ending.stoppedBy);
  const exit = ending.timedOutAfter === undefined ? ending.status : null;
  const status = exit === 0 ? "passed" : exit === WARNINGS_STATUS ? "warnings" : "failed";

  const kept = buffer.text(job.allowedBytes(status));
  const printed = copy?.restorePaths(kept) ?? kept;
  // A crash or a hang may leave nothing that explains it.
  const isExplained = status !== "failed" || (exit === 1 && printed.trim() !== "");
  const remark = isExplained ? "" : `${/[^\n]$/.test(printed) ? "\n" : ""}roc ${command} ${describeEnding(ending)}\n`;
  const named = status === "passed" ? printed : namePackages(printed, packagesOf(context, root));
  return result(status, named + remark);
}

/** The arguments after `roc check` or `roc test`. A `--main` from the user takes the place of rocup's. */
function compilerArguments(host: { cwd: string }, { file, main }: CompileTarget, args: string[] = []): string[] {
  const addsMain = main !== undefined && !args.some((argument) => /^--main(=|$)/.test(argument));
  return [asOperand(host, file), ...addsMain ? [`--main=${asOperand(host, main)}`] : [], ...args];
}

/**
 * The compiler runs in the copy of the current folder, so that relative paths in its arguments and output stay the
 * same.
 */
function invocationInCopy(
  { cwd, env }: Context,
  { file, main }: CompileTarget,
  { copy: { pathOf }, args = [] }: { copy: ScratchCopy; args?: string[] },
): { args: string[]; env: Environment; cwd: string } {
  const inCopy = { cwd: pathOf(cwd) };
  const redirected = args.map((argument) => {
    const named = /^--main=(.+)/.exec(argument)?.[1];
    return named && path.isAbsolute(named) ? `--main=${pathOf(named)}` : argument;
  });
  const caches = CACHE_VARIABLES.flatMap((name) => env[name] ? [[name, path.resolve(cwd, env[name])]] : []);
  return {
    ...inCopy,
    args: compilerArguments(inCopy, { file: pathOf(file), main: main && pathOf(main) }, redirected),
    env: { ...env, ...Object.fromEntries(caches) },
  };
}

/**
 * A path as it would be typed here, which the compiler takes neither for an option nor for the name of an installed
 * app.
 */
export function asOperand(host: { cwd: string }, file: string): string {
  return shortPath(host, file).replace(/^(?=-|[^./\\]+$)/, `.${path.sep}`);
}

function packagesOf(context: Context, { file, main, reader }: ReadyRoot): { hash: string; label: string }[] {
  if (!reader) return [];
  const { graph } = reader;
  return reachInCache(context, graph, [graph.file(main ?? headerFileFor(reader, file))])
    .flatMap(({ url }) => url ? [{ hash: url.hash, label: packageLabel(context, url) }] : []);
}

/** The compiler would quote the lines of such a file in its errors, and the file may hold the user's secrets. */
function refuseOtherFile(file: string): RocupError | undefined {
  if (!isLinkToOtherFile(file)) return undefined;
  return new RocupError(`${file} is a link to ${realPath(file)}, which is not a Roc file`, {
    hints: ["delete the link, or point it at a .roc file"],
  });
}

function errorText({ message, details, hints }: RocupError): string {
  return [`error: ${message}`, ...details.map((detail) => `  ${detail}`), ...hints.map((hint) => `hint: ${hint}`), ""]
    .join("\n");
}
