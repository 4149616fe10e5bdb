import type { Environment } from "../variables.ts";

/** Where Windows keeps its own programs. A bare name is looked for in the current folder first, which may be a project's. */
export function systemFolder(env: Environment): string {
  return `${env.SystemRoot ?? "C:\\Windows"}\\System32`;
}
