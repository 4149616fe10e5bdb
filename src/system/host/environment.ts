import { thisProcess } from "./runtime/runtime.ts";
import type { Environment } from "./variables.ts";

let environment: Environment | undefined;

/** This process's own variables. */
export function processEnvironment(): Environment {
  environment ??= thisProcess.env();
  return environment;
}
