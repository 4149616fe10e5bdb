import { errorCode, errorMessage } from "../base/errors.ts";
import type { Environment } from "./variables.ts";

export interface Captured {
  /** Why the program failed; undefined when it exited with 0. */
  failure?: string;
  stdout: string;
  stderr: string;
}

/** Generous, since macOS and Windows scan a new executable before its first run. */
const PATIENCE_SECONDS = 60;

export function capture([program = "", ...args]: string[], env: Environment): Promise<Captured> {
  const { execFile } = process.getBuiltinModule("node:child_process");
  const options = { env, timeout: PATIENCE_SECONDS * 1000, killSignal: "SIGKILL", windowsHide: true } as const;
  return new Promise((resolve) => {
    try {
      execFile(program, args, options, (error, stdout, stderr) => {
        resolve({ failure: error ? describeFailure(error) : undefined, stdout, stderr });
      }).stdin?.end();
    } catch (error) {
      resolve({ failure: describeFailure(error), stdout: "", stderr: "" });
    }
  });
}

function describeFailure(error: unknown): string {
  const { code, signal, killed } = error as { code?: unknown; signal?: string; killed?: boolean };
  if (killed) return `it did not finish within ${PATIENCE_SECONDS} seconds`;
  if (signal) return `it was ended by ${signal}`;
  if (typeof code === "number" && code > 0) return `it exited with status ${code}`;
  return `it could not be started (${errorCode(error) ?? errorMessage(error)})`;
}
