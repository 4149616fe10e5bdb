/**
 * Being told to stop: Ctrl-C, a closed terminal, or `kill`.
 *
 * Without a listener, such a signal ends the process at any instruction. With one, it waits for the event loop, so it
 * can never land in the middle of synchronous work. Editing a project relies on that.
 */
import { errorCode } from "../base/errors.ts";
import { unless } from "../base/expected_errors.ts";
import { sleep, sleepSync } from "../base/sleep.ts";
import { readProc } from "./process_identity.ts";
import { thisProcess } from "./runtime/runtime.ts";

export type StopSignal = "SIGINT" | "SIGTERM" | "SIGHUP" | "SIGQUIT";

const SIGNALS: StopSignal[] = thisProcess.os === "win32" ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];

type Handler = (signal: StopSignal) => void;

/**
 * rocup sends itself this harmless signal to learn when pending stop signals have been handled. The runtime delivers
 * signals in the order of their numbers, and SIGURG has a higher number than every stop signal.
 */
const MARKER_SIGNAL = "SIGURG";

/**
 * How long to wait for the marker signal. This elapses only if the signal is blocked, or on Windows, which has no
 * marker.
 */
const MAX_DELIVERY_MILLISECONDS = thisProcess.os === "win32" ? 5 : 500;

/**
 * How long to wait for a signal to end this process. This elapses only if the signal is not fatal, as for process 1 of
 * a container.
 */
const MAX_WAIT_TO_DIE_MILLISECONDS = 1000;

const handlers = new Set<{ handler: Handler }>();
let defaultHandler: Handler | undefined;
/** One listener per signal serves all handlers, since the runtime warns of a leak when there are many listeners. */
const listeners = new Map<StopSignal | typeof MARKER_SIGNAL, () => void>();
const markerWaiters: (() => void)[] = [];
let latestRemoval: Promise<void> | undefined;
/** Read before the first listener is added, because on Deno a listener for any signal makes SIGHUP fatal again. */
let ignoresHangUp: boolean | undefined;

/** Has `handler` called in place of the process ending, until the function that it returns is called. */
export function onStopSignal(handler: Handler): () => void {
  const entry = { handler };
  handlers.add(entry);
  startListening();
  return () => {
    handlers.delete(entry);
    if (handlers.size > 0) return;
    // Removing the listeners at once would lose a signal that has arrived and is still waiting for the event loop.
    const removal = deliverPendingSignals().then(() => {
      if (removal === latestRemoval && handlers.size === 0 && !defaultHandler && !ignoresHangUp) stopListening();
    });
    latestRemoval = removal;
  };
}

/** For the rest of this process, `handler` gets every signal that arrives while `onStopSignal` has no handler. */
export function setDefaultStopHandler(handler: Handler): void {
  defaultHandler = handler;
  startListening();
}

/**
 * Runs the handlers for any signal that arrived during synchronous work. The runtime delivers signals from another
 * thread, which a busy machine can delay for any time. So this sends the process a marker, and waits for that.
 */
export async function deliverPendingSignals(): Promise<void> {
  // After long synchronous work a runtime's clock can be out of date, so its first timer may fire at once.
  await sleep(0);
  if (listeners.size === 0) return;
  await new Promise<void>((resolve) => {
    const timer = setTimeout(resolve, MAX_DELIVERY_MILLISECONDS);
    markerWaiters.push(() => {
      clearTimeout(timer);
      resolve();
    });
    if (listeners.has(MARKER_SIGNAL)) process.kill(process.pid, MARKER_SIGNAL);
  });
  await sleep(0);
}

function wakeMarkerWaiters(): void {
  for (const wake of markerWaiters.splice(0)) wake();
}

function dispatch(signal: StopSignal): void {
  if (handlers.size === 0) (defaultHandler ?? endBySignal)(signal);
  for (const { handler } of [...handlers]) handler(signal);
}

function startListening(): void {
  if (listeners.size > 0) return;
  ignoresHangUp ??= isUnderNohup();
  for (const signal of SIGNALS) {
    listeners.set(signal, () => signal === "SIGHUP" && ignoresHangUp ? undefined : dispatch(signal));
  }
  if (thisProcess.os !== "win32") listeners.set(MARKER_SIGNAL, wakeMarkerWaiters);
  for (const [signal, listener] of listeners) process.on(signal, listener);
}

function stopListening(): void {
  for (const [signal, listener] of listeners) process.off(signal, listener);
  listeners.clear();
  wakeMarkerWaiters();
}

/** Whether this process was started with SIGHUP ignored, as `nohup` does. Only Linux shows that. */
function isUnderNohup(): boolean {
  const ignored = /^SigIgn:\s*(\w+)/m.exec(readProc("self/status"))?.[1] ?? "0";
  // SIGHUP is signal 1, and so the lowest bit of the mask.
  return parseInt(ignored.slice(-1), 16) % 2 === 1;
}

/** Dying of the signal itself tells a shell to stop its loop or script too, which no exit status does. */
export function endBySignal(signal: string): never {
  const numbers: Record<string, number> = process.getBuiltinModule("node:os").constants.signals;
  stopListening();
  const isSent = thisProcess.os !== "win32" && unless(isUnknownSignal, () => process.kill(process.pid, signal));
  // Once a listener has been added, Deno ends the process from another thread. Exiting now would happen first.
  if (isSent) sleepSync(MAX_WAIT_TO_DIE_MILLISECONDS);
  return thisProcess.exit(128 + (numbers[signal] ?? 0));
}

function isUnknownSignal(error: unknown): boolean {
  return errorCode(error) === "ERR_UNKNOWN_SIGNAL" || errorCode(error) === "EINVAL";
}
