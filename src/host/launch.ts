/** Starting another program on this terminal. */
import { deno } from "./runtime/deno.ts";
import { thisProcess } from "./runtime/runtime.ts";
import { endBySignal, onStopSignal } from "./signals.ts";
import type { Environment } from "./variables.ts";
import { isBatchFile, throughCmd } from "./windows/batch_file.ts";

export interface ExitStatus {
  status: number | null;
  signal: NodeJS.Signals | null;
}

/**
 * Becomes another program, so that its terminal, signals and exit status need no passing on.
 * Windows cannot replace a process: there rocup waits for the program and ends as it did.
 */
export async function replaceProcess(command: string[], variables: Record<string, string>): Promise<never> {
  for (const [name, value] of Object.entries(variables)) thisProcess.setVariable(name, value);
  if (thisProcess.os !== "win32") thisProcess.exec(command);
  const { status, signal } = await runAttached(command, { env: thisProcess.env() });
  return signal ? endBySignal(signal) : thisProcess.exit(status ?? 1);
}

export interface AttachOptions {
  env: Environment;
  cwd?: string;
  stdoutToStderr?: boolean;
  /** Takes all that the program prints, which then reads no input either. */
  outputFile?: string;
  /** Ends the program. */
  stop?: AbortSignal;
}

/** Runs a program on this terminal and waits. It gets Ctrl-C from the terminal, and other signals from rocup. */
export async function runAttached(command: string[], options: AttachOptions): Promise<ExitStatus> {
  const { spawn } = process.getBuiltinModule("node:child_process");
  const fs = process.getBuiltinModule("node:fs");
  const { cwd, stdoutToStderr, outputFile, stop } = options;
  const needsCmd = !deno && thisProcess.os === "win32" && isBatchFile(command[0] ?? "");
  const { command: [program = "", ...args], env } = needsCmd
    ? throughCmd(command, options.env)
    : { ...options, command };
  const output = outputFile === undefined ? undefined : fs.openSync(outputFile, "a");
  const child = spawn(program, args, {
    env,
    cwd,
    stdio: output === undefined ? ["inherit", stdoutToStderr ? 2 : "inherit", "inherit"] : ["ignore", output, output],
    // Unlike Node, Deno would hide the first window that the program opens.
    windowsHide: false,
    windowsVerbatimArguments: needsCmd,
  });
  stop?.addEventListener("abort", () => child.kill("SIGKILL"));
  const stopPassingOn = onStopSignal((signal) => signal === "SIGINT" || child.kill(signal));
  try {
    return await new Promise<ExitStatus>((resolve, reject) => {
      // A Ctrl-C that ended the program may reach rocup a moment after the news of that end.
      child.on("error", reject).on("exit", (status, signal) => setTimeout(() => resolve({ status, signal }), 10));
    });
  } finally {
    stopPassingOn();
    if (output !== undefined) fs.closeSync(output);
  }
}
