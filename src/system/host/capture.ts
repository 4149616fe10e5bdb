import { errorCode, errorMessage } from "../base/errors.ts";
import { MiB } from "../base/limits.ts";
import { sleep } from "../base/sleep.ts";
import { deno, type DenoApi, type DenoChild } from "./runtime/deno.ts";
import type { Environment } from "./variables.ts";

export interface Captured {
  /** Why the program failed; undefined when it exited with 0. */
  failure?: string;
  stdout: string;
  stderr: string;
}

/** `error` is what the runtime threw, if anything. */
type Attempt = Captured & { error?: unknown };

interface Finish {
  code?: unknown;
  signal?: string | null;
  killed?: boolean;
}

/** Generous, since macOS and Windows scan a new executable before its first run. */
const PATIENCE_SECONDS = 60;
/** As in Node: a program that prints more is ended. */
const MOST_OUTPUT = MiB;
/** A program that was just written cannot start while another thread's fork still holds it open. */
const BUSY_ATTEMPTS = 20;

export async function capture(command: string[], env: Environment): Promise<Captured> {
  for (let attempt = 1;; attempt++) {
    // Deno's own API loads far sooner, but cannot keep Windows from opening a console.
    const { error, ...result } =
      await (deno && deno.build.os !== "windows" ? captureOnDeno(deno, command, env) : captureOnNode(command, env));
    if (attempt === BUSY_ATTEMPTS || !isBusy(error)) return result;
    await sleep(50);
  }
}

/** Deno gives this error no code, so it has to be recognised by the system's message. */
function isBusy(error: unknown): boolean {
  return errorCode(error) === "ETXTBSY" || /Text file busy/.test(errorMessage(error));
}

async function captureOnDeno(api: DenoApi, [program = "", ...args]: string[], env: Environment): Promise<Attempt> {
  const printed = { stdout: "", stderr: "" };
  // Unlike `setTimeout`, this timer loads nothing of Node's. It keeps the process alive while it has a listener.
  const patience = AbortSignal.timeout(PATIENCE_SECONDS * 1000);
  const givenUp = Promise.withResolvers<Finish>();
  const giveUp = (): void => givenUp.resolve({ killed: true });
  patience.addEventListener("abort", giveUp);

  async function collect(name: keyof typeof printed, stream: AsyncIterable<Uint8Array>): Promise<void> {
    const decoder = new TextDecoder();
    for await (const chunk of stream) {
      printed[name] += decoder.decode(chunk, { stream: true });
      if (printed[name].length > MOST_OUTPUT) throw new Error("it printed too much");
    }
  }

  let child: DenoChild | undefined;
  try {
    const given = Object.fromEntries(Object.entries(env).filter(([, value]) => value !== undefined));
    const options = { args, env: given, clearEnv: true, stdin: "null", stdout: "piped", stderr: "piped" };
    child = new api.Command(program, options).spawn();
    const ended = Promise.all([child.status, collect("stdout", child.stdout), collect("stderr", child.stderr)]);
    const ending: Finish = await Promise.race([ended.then(([status]) => status), givenUp.promise]);
    return { ...printed, failure: ending.code === 0 ? undefined : describeFailure(ending) };
  } catch (error) {
    return { ...printed, error, failure: describeFailure(error) };
  } finally {
    patience.removeEventListener("abort", giveUp);
    if (child) killIfRunning(child);
  }
}

function killIfRunning(child: DenoChild): void {
  try {
    child.kill("SIGKILL");
  } catch {
    // Deno's only way of saying that it has ended.
  }
}

function captureOnNode([program = "", ...args]: string[], env: Environment): Promise<Attempt> {
  const { execFile } = process.getBuiltinModule("node:child_process");
  const options = { env, timeout: PATIENCE_SECONDS * 1000, killSignal: "SIGKILL", windowsHide: true } as const;
  return new Promise((resolve) => {
    try {
      execFile(program, args, options, (error, stdout, stderr) => {
        resolve({ error, failure: error ? describeFailure(error) : undefined, stdout, stderr });
      }).stdin?.end();
    } catch (error) {
      resolve({ error, failure: describeFailure(error), stdout: "", stderr: "" });
    }
  });
}

function describeFailure(error: unknown): string {
  const { code, signal, killed } = error as Finish;
  if (killed) return `it did not finish within ${PATIENCE_SECONDS} seconds`;
  if (signal) return `it was ended by ${signal}`;
  if (typeof code === "number" && code > 0) return `it exited with status ${code}`;
  return `it could not be started (${errorCode(error) ?? errorMessage(error)})`;
}
