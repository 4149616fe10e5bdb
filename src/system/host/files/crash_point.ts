import { processEnvironment } from "../environment.ts";
import { variable } from "../variables.ts";

let stepsLeft = Number(variable(processEnvironment(), "ROCUP_TEST_CRASH_AT") ?? Infinity);

/**
 * Marks a moment at which the disk has just changed. The crash tests run a command again and again,
 * killing it at each of these in turn, so they need no sleeps and miss no step.
 */
export function crashPoint(): void {
  stepsLeft--;
  if (stepsLeft === 0) process.kill(process.pid, "SIGKILL");
}
