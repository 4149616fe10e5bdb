/** Starting programs, and what comes of one. */
import { spawn } from "node:child_process";
import { sleepSync } from "../../src/system/base/sleep.ts";
import { until } from "./until.ts";

export function outcome({ status, signal = null, stdout, stderr }) {
  const [bytes, errors] = [Buffer.concat(stdout), Buffer.concat(stderr)];
  return { status, signal, bytes, stdout: `${bytes}`, stderr: `${errors}`, all: `${bytes}${errors}` };
}

/** Deno's tests share one process, where another thread's fork can briefly hold a new script open for writing. */
function spawnWhenFree(program, args, options) {
  for (let attempt = 0; attempt < 10; attempt++) {
    try {
      const child = spawn(program, args, options);
      if (child.pid !== undefined) return child;
      child.on("error", () => {});
    } catch {
      // The last attempt reports it.
    }
    sleepSync(30);
  }
  return spawn(program, args, options);
}

/** Starts a program. `saw` waits until it has printed something. */
export function startProgram([program, ...args]: string[], { env, cwd, stdin = "" }) {
  const child = spawnWhenFree(program, args, { cwd, env });
  const printed = { stdout: [], stderr: [] };
  for (const [name, chunks] of Object.entries(printed)) child[name].on("data", (chunk) => chunks.push(chunk));
  child.stdin.on("error", () => {}).end(stdin);
  const done = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status, signal) => resolve(outcome({ status, signal, ...printed })));
  });
  const saw = (pattern) =>
    until(() => pattern.test(outcome(printed).all), () => `${pattern} in ${outcome(printed).stderr}`);
  return { child, done, saw };
}
