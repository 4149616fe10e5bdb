/** Starting another program on this terminal. */
import fs from "node:fs";
import { deno, type DenoApi } from "./deno.ts";
import { bestEffort } from "./files.ts";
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
  Object.assign(process.env, variables);
  if (process.platform !== "win32") {
    // Bun ends the process when execve fails, so the usual causes are raised as errors first.
    fs.accessSync(command[0] ?? "", fs.constants.X_OK);
    if (deno) execThroughLibc(deno, command);
    else execOnBun(command);
  }
  return endLike(await runAttached(command, { env: process.env }));
}

/** Both runtimes ignore these, and an ignored signal stays ignored in the next program. */
const IGNORED_SIGNALS = { SIGPIPE: 13, SIGXFSZ: 25 };

function execOnBun(command: string[]): void {
  // A handled signal, unlike an ignored one, returns to its default.
  for (const signal of Object.keys(IGNORED_SIGNALS)) process.on(signal, () => {});
  process.execve?.(command[0] ?? "", command, process.env);
}

/** Deno has no `process.execve`. Returns only if the C library cannot be loaded or the program cannot start. */
function execThroughLibc({ dlopen, UnsafePointer }: DenoApi, command: string[]): void {
  let libc;
  try {
    libc = dlopen(process.platform === "darwin" ? "/usr/lib/libSystem.B.dylib" : "libc.so.6", {
      execv: { parameters: ["buffer", "buffer"], result: "i32" },
      signal: { parameters: ["i32", "pointer"], result: "pointer" },
    });
  } catch {
    return;
  }
  // One buffer holds every word, and is itself an argument, so none is freed before the call.
  const words = new TextEncoder().encode(command.map((word) => `${word}\0`).join(""));
  const pointers = new BigUint64Array(command.length + 1);
  let address = UnsafePointer.value(UnsafePointer.of(words));
  command.forEach((word, index) => {
    pointers[index] = address;
    address += BigInt(Buffer.byteLength(word) + 1);
  });
  for (const number of Object.values(IGNORED_SIGNALS)) libc.symbols.signal(number, null);
  libc.symbols.execv(words, pointers);
}

/** Runs a program on this terminal and waits. It gets Ctrl-C from the terminal, and other signals from rocup. */
export function runAttached(
  [program = "", ...args]: string[],
  options: { env: Environment; cwd?: string; stdoutToStderr?: boolean },
): Promise<ExitStatus> {
  const { spawn } = process.getBuiltinModule("node:child_process");
  const { env, cwd, stdoutToStderr } = options;
  const child = spawn(program, args, { env, cwd, stdio: ["inherit", stdoutToStderr ? 2 : "inherit", "inherit"] });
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
