/**
 * Starts a program and passes on everything that it prints, through a pipe. Nothing is written to the disk, so this
 * works with a full or read-only disk, and the caller decides how much of the output to keep.
 *
 * No runtime can give stdout and stderr the same pipe. With two pipes, lines that a program prints to both in quick
 * alternation can arrive out of order. Where that matters, a shell joins the two and then replaces itself with the
 * program. Windows uses one file instead of pipes.
 */
import { utf8Text } from "../base/bytes.ts";
import { RocupError } from "../base/errors.ts";
import { shellQuote } from "../base/shell_quote.ts";
import { isFile } from "./files/read.ts";
import { type ExitStatus, exitStatusOf, forSpawn, type Started, type StartOptions } from "./launch.ts";
import { noteSpentBytes } from "./memory.ts";
import { path } from "./paths.ts";
import { deno, type DenoApi } from "./runtime/deno.ts";
import { thisProcess } from "./runtime/runtime.ts";
import type { Environment } from "./variables.ts";
import { openOutputFile } from "./windows/output_file.ts";

export interface PipedOptions extends Pick<StartOptions, "env" | "cwd"> {
  /** Receives stdout and stderr. A chunk is valid only during the call. The program reads no input. */
  onOutput(chunk: Uint8Array): void;
  /** Keeps stdout and stderr in their exact order. That costs the start of a shell, about half a millisecond. */
  joinsStreams?: boolean;
  /** A folder for a temporary file. Windows needs one, and `joiningScript` uses one on Bun. */
  scratchFolder?: string;
}

export interface Piped extends Started {
  /** Call this once the program has ended. It reads the rest of the output, and closes the pipes. */
  finishOutput(): Promise<void>;
}

interface Child extends Started {
  /** Resolves when every process has closed its end of the pipes. */
  drained: Promise<unknown>;
  closePipes(): void;
}

const SHELL = "/bin/sh";
/** The shell's `$0`. The shell starts its own error messages with this name. */
const SHELL_NAME = "rocup-exec";
const SHELL_FAILURE_STATUSES = [126, 127];

/**
 * A process that the program left running keeps the pipe open, so the wait for the rest of the output is limited.
 * It is several short waits, so that the pipe is read between them even if a busy machine delays this process.
 */
const DRAIN_WAITS = { count: 10, milliseconds: 30 };

export function startPiped(command: string[], options: PipedOptions): Piped {
  const isUnix = thisProcess.os !== "win32";
  if (!isUnix && options.scratchFolder) return startWithFile(command, options, options.scratchFolder);
  const usesShell = options.joinsStreams && isUnix && isFile(SHELL) && survivesShell(options.env);
  const line = usesShell ? [SHELL, "-c", joiningScript(options), SHELL_NAME, ...command] : command;
  let firstOutput: string | undefined;
  function onOutput(chunk: Uint8Array): void {
    firstOutput ??= utf8Text(chunk.subarray(0, 1024));
    options.onOutput(chunk);
    noteSpentBytes(chunk.length);
  }
  // Deno's own API starts a program sooner, but cannot keep Windows from opening a console.
  const child = deno && isUnix
    ? startOnDeno(deno, line, { ...options, onOutput })
    : startOnNode(line, { ...options, onOutput });

  async function finishOutput(): Promise<void> {
    for (let waits = 0; waits < DRAIN_WAITS.count; waits++) {
      if (await settlesWithin(child.drained, DRAIN_WAITS.milliseconds)) return;
    }
    child.closePipes();
  }
  async function throwIfShellFailed(exit: ExitStatus): Promise<ExitStatus> {
    if (!usesShell || !SHELL_FAILURE_STATUSES.includes(exit.status ?? 0)) return exit;
    await finishOutput();
    if (!firstOutput?.startsWith(`${SHELL_NAME}:`)) return exit;
    throw new RocupError("the system cannot start it", {
      hints: ["check that it is a program for this machine, and that its disk allows programs to run"],
    });
  }
  return { id: child.id, ended: child.ended.then(throwIfShellFailed), finishOutput };
}

function startWithFile(command: string[], { env, cwd, onOutput }: PipedOptions, folder: string): Piped {
  const { spawn } = process.getBuiltinModule("node:child_process");
  const { program, args, spawnOptions } = forSpawn(command, env);
  const { descriptor, close } = openOutputFile(folder, onOutput);
  try {
    const child = spawn(program, args, { ...spawnOptions, cwd, stdio: ["ignore", descriptor, descriptor] });
    return { id: child.pid, ended: exitStatusOf(child).finally(close), finishOutput: () => Promise.resolve() };
  } catch (error) {
    close();
    throw error;
  }
}

/**
 * Bun's pipes are really sockets, and on Linux a script cannot open `/dev/stderr` if that is a socket. So given a
 * folder, the program writes to a named pipe there, which `cat` copies to the socket.
 */
function joiningScript({ scratchFolder }: PipedOptions): string {
  const plain = 'exec "$@" 2>&1';
  if (deno || scratchFolder === undefined) return plain;
  const pipe = shellQuote(path.join(scratchFolder, "output"));
  return `command -p mkfifo ${pipe} 2>/dev/null || ${plain}; (command -p cat ${pipe} &); exec "$@" >${pipe} 2>&1`;
}

/** A shell may drop a variable whose name it could not use itself, such as `INPUT_A-B`. */
function survivesShell(env: Environment): boolean {
  return Object.keys(env).every((name) => /^[a-z_]\w*$/i.test(name));
}

function startOnDeno(api: DenoApi, [program = "", ...args]: string[], { env, cwd, onOutput }: PipedOptions): Child {
  const given = Object.fromEntries(Object.entries(env).filter(([, value]) => value !== undefined));
  const options = { args, cwd, env: given, clearEnv: true, stdin: "null", stdout: "piped", stderr: "piped" };
  const child = new api.Command(program, options).spawn();
  const readers = [child.stdout.getReader(), child.stderr.getReader()];
  async function readAll(reader: typeof readers[number]): Promise<void> {
    for (let next = await reader.read(); !next.done; next = await reader.read()) onOutput(next.value);
  }
  return {
    id: child.pid,
    ended: child.status.then(({ code, signal }) => ({ status: signal ? null : code, signal })),
    drained: Promise.allSettled(readers.map(readAll)),
    closePipes: () => readers.forEach((reader) => reader.cancel().catch(() => {})),
  };
}

function startOnNode(command: string[], { cwd, onOutput, ...options }: PipedOptions): Child {
  const { spawn } = process.getBuiltinModule("node:child_process");
  const { program, args, spawnOptions } = forSpawn(command, options.env);
  const child = spawn(program, args, { ...spawnOptions, cwd, stdio: ["ignore", "pipe", "pipe"] });
  // A program that could not be started may have no pipes.
  const pipes = [child.stdout, child.stderr].filter(Boolean);
  const closings = pipes.map((pipe) =>
    new Promise((resolve) => pipe.on("data", onOutput).on("end", resolve).on("error", resolve))
  );
  return {
    id: child.pid,
    ended: exitStatusOf(child),
    drained: Promise.all(closings),
    closePipes: () => pipes.forEach((pipe) => pipe.destroy()),
  };
}

function settlesWithin(work: Promise<unknown>, milliseconds: number): Promise<boolean> {
  const { promise, resolve } = Promise.withResolvers<boolean>();
  const timer = setTimeout(() => resolve(false), milliseconds);
  work.then(() => resolve(true));
  return promise.finally(() => clearTimeout(timer));
}
