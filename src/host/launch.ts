/** Starting another program on this terminal. */
import { bestEffort } from "../base/errors.ts";
import { thisProcess } from "./runtime/runtime.ts";
import type { Environment } from "./variables.ts";

export interface ExitStatus {
  status: number | null;
  signal: NodeJS.Signals | null;
  /** rocup itself was told to stop meanwhile, whatever the program made of that. */
  interrupted: boolean;
}

/**
 * Becomes another program, so that its terminal, signals and exit status need no passing on.
 * Windows cannot replace a process: there rocup waits for the program and ends as it did.
 */
export async function replaceProcess(command: string[], variables: Record<string, string>): Promise<never> {
  for (const [name, value] of Object.entries(variables)) thisProcess.setVariable(name, value);
  if (thisProcess.os !== "win32") thisProcess.exec(command);
  return endLike(await runAttached(command, { env: thisProcess.env() }));
}

/** Runs a program on this terminal and waits. It gets Ctrl-C from the terminal, and other signals from rocup. */
export function runAttached(
  [program = "", ...args]: string[],
  options: { env: Environment; cwd?: string; stdoutToStderr?: boolean },
): Promise<ExitStatus> {
  const { spawn } = process.getBuiltinModule("node:child_process");
  const { env, cwd, stdoutToStderr } = options;
  const child = spawn(program, args, {
    env,
    cwd,
    stdio: ["inherit", stdoutToStderr ? 2 : "inherit", "inherit"],
    // Unlike Node, Deno would hide the first window that the program opens.
    windowsHide: false,
  });
  const signals: NodeJS.Signals[] = process.platform === "win32" ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGHUP"];
  let interrupted = false;
  const handlers = signals.map((signal) => {
    const handler = (): void => {
      interrupted = true;
      if (signal !== "SIGINT") child.kill(signal);
    };
    process.on(signal, handler);
    return [signal, handler] as const;
  });
  return new Promise<ExitStatus>((resolve, reject) => {
    // A Ctrl-C that ended the program may reach rocup a moment after the news of that end.
    child.on("error", reject).on(
      "exit",
      (status, signal) => setTimeout(() => resolve({ status, signal, interrupted }), 10),
    );
  }).finally(() => {
    for (const [signal, handler] of handlers) process.off(signal, handler);
  });
}

function endLike({ status, signal }: ExitStatus): never {
  if (!signal) return process.exit(status ?? 1);
  bestEffort(() => process.kill(process.pid, signal));
  return process.exit(128 + process.getBuiltinModule("node:os").constants.signals[signal]);
}
