/** Starting another program on this terminal. */
import type { ChildProcess, SpawnOptions } from "node:child_process";
import { deno } from "./runtime/deno.ts";
import { asOneWindowsArgument, denoMayRewrite, throughShell } from "./runtime/deno_arguments.ts";
import { thisProcess } from "./runtime/runtime.ts";
import { endBySignal, onStopSignal } from "./signals.ts";
import type { Environment } from "./variables.ts";
import { isBatchFile, throughCmd } from "./windows/batch_file.ts";

export interface ExitStatus {
  status: number | null;
  signal: string | null;
}

/** A call of `replaceProcess` that is ready to be made, once rocup has finished its own work. */
export type HandOver = () => Promise<never>;

/**
 * Becomes another program, so that its terminal, signals and exit status need no passing on.
 * Windows cannot replace a process: there rocup waits for the program and ends as it did.
 */
export async function replaceProcess(command: string[], variables: Record<string, string>): Promise<never> {
  for (const [name, value] of Object.entries(variables)) thisProcess.setVariable(name, value);
  if (thisProcess.os !== "win32") thisProcess.exec(command);
  // The program gets Ctrl-C from the console, and it decides whether that is the end.
  onStopSignal(() => {});
  const { status, signal } = await startAttached(command, { env: thisProcess.env() }).ended;
  return signal ? endBySignal(signal) : thisProcess.exit(status ?? 1);
}

export interface StartOptions {
  env: Environment;
  cwd?: string;
  stdoutToStderr?: boolean;
}

export interface Started {
  /** Undefined if it could not be started, which `ended` then rejects with. */
  id?: number;
  ended: Promise<ExitStatus>;
}

/** Starts a program on this terminal, from which it gets Ctrl-C itself. */
export function startAttached(command: string[], { env, cwd, stdoutToStderr }: StartOptions): Started {
  const { spawn } = process.getBuiltinModule("node:child_process");
  const { program, args, spawnOptions } = forSpawn(command, env);
  const stdout = stdoutToStderr ? 2 : "inherit";
  const child = spawn(program, args, { ...spawnOptions, cwd, stdio: ["inherit", stdout, "inherit"] });
  return { id: child.pid, ended: exitStatusOf(child) };
}

export function exitStatusOf(child: ChildProcess): Promise<ExitStatus> {
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("exit", (status, signal) => resolve({ status, signal }));
  });
}

/** The arguments with which this runtime's `spawn` starts exactly this command. */
export function forSpawn(
  command: string[],
  variables: Environment,
): { program: string; args: string[]; spawnOptions: Omit<SpawnOptions, "stdio"> } {
  const { command: [program = "", ...args], env, isVerbatim } = equivalentCommand(command, variables);
  // Unlike Node, Deno would by default hide the first window that the program opens.
  return { program, args, spawnOptions: { env, windowsHide: false, windowsVerbatimArguments: isVerbatim } };
}

/** A form of the command that the runtime neither rewrites nor refuses. */
function equivalentCommand(
  command: string[],
  env: Environment,
): { command: string[]; env: Environment; isVerbatim?: true } {
  const executable = thisProcess.executable();
  const mayBeRewritten = deno !== undefined && denoMayRewrite(command, env, executable);
  if (thisProcess.os !== "win32") return { command: mayBeRewritten ? throughShell(command) : command, env };
  if (isBatchFile(command[0] ?? "") && (!deno || mayBeRewritten)) {
    return { ...throughCmd(command, env), isVerbatim: true };
  }
  return mayBeRewritten
    ? { command: asOneWindowsArgument(command, executable), env, isVerbatim: true }
    : { command, env };
}
