/** Being told to stop: Ctrl-C, a closed terminal, or `kill`. */
import { errorCode } from "../base/errors.ts";
import { unless } from "../base/expected_errors.ts";
import { thisProcess } from "./runtime/runtime.ts";

export type StopSignal = "SIGINT" | "SIGTERM" | "SIGHUP" | "SIGQUIT";

const SIGNALS: StopSignal[] = thisProcess.os === "win32" ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];

/** One listener serves them all, since the runtime warns of a leak when many programs that run at once each add one. */
const handlers = new Set<{ handler(signal: StopSignal): void }>();
const LISTENERS = SIGNALS.map((signal) =>
  [signal, () => [...handlers].forEach(({ handler }) => handler(signal))] as const
);

/** Has `handler` called in place of the process ending, until the function that it returns is called. */
export function onStopSignal(handler: (signal: StopSignal) => void): () => void {
  const entry = { handler };
  if (handlers.size === 0) { for (const [signal, listener] of LISTENERS) process.on(signal, listener); }
  handlers.add(entry);
  return () => {
    handlers.delete(entry);
    if (handlers.size === 0) { for (const [signal, listener] of LISTENERS) process.off(signal, listener); }
  };
}

/** Dying of the signal itself tells a shell to stop its loop or script too, which no exit status does. */
export function endBySignal(signal: string): never {
  const numbers: Record<string, number> = process.getBuiltinModule("node:os").constants.signals;
  if (thisProcess.os !== "win32") unless(isUnknownSignal, () => process.kill(process.pid, signal));
  return thisProcess.exit(128 + (numbers[signal] ?? 0));
}

function isUnknownSignal(error: unknown): boolean {
  return errorCode(error) === "ERR_UNKNOWN_SIGNAL" || errorCode(error) === "EINVAL";
}
