/** Running a program that may hang. Nothing that it started outlives a timeout, or a signal to rocup. */
import { sleep } from "../base/sleep.ts";
import { count } from "../base/units.ts";
import { randomId } from "./files/atomic.ts";
import type { Host } from "./host.ts";
import { type ExitStatus, startAttached, type StartOptions } from "./launch.ts";
import { findMembers, killTree, MARK_VARIABLE, type ProcessTree, sendSignal } from "./process_tree.ts";
import { thisProcess } from "./runtime/runtime.ts";
import { onStopSignal, type StopSignal } from "./signals.ts";
import { type PipedOptions, startPiped } from "./start_piped.ts";

export interface SuperviseOptions
  extends StartOptions, Partial<Pick<PipedOptions, "onOutput" | "joinsStreams" | "scratchFolder">> {
  /** In seconds. */
  timeout?: number;
  /** The program may catch Ctrl-C, and then exit with a status as if it had failed. */
  mayCatchSignals?: boolean;
}

export interface Ending extends ExitStatus {
  /** The timeout, if it passed. */
  timedOutAfter?: number;
  /** The signal that told rocup to stop meanwhile. */
  stoppedBy?: StopSignal;
}

/** How long the programs may take to tidy up after rocup was told to stop. */
const GRACE_MILLISECONDS = 2000;
const POLL_MILLISECONDS = 25;
/** A timer that is set for longer fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export async function supervise(host: Host, command: string[], options: SuperviseOptions): Promise<Ending> {
  const { timeout, onOutput } = options;
  const mark = randomId();
  // A rocup inside the command adds its own mark, and so leaves its programs in this tree too.
  const marks = [options.env[MARK_VARIABLE], mark].filter(Boolean).join(",");
  const marked = { ...options, env: { ...options.env, [MARK_VARIABLE]: marks } };
  const piped = onOutput && startPiped(command, { ...marked, onOutput });
  const { id, ended } = piped ?? startAttached(command, marked);
  const tree: ProcessTree = { mark, members: new Set(id === undefined ? [] : [id]) };

  const cutShort = Promise.withResolvers<"timeout" | "signal">();
  let stoppedBy: StopSignal | undefined;
  const stopListening = onStopSignal((signal) => {
    stoppedBy ??= signal;
    cutShort.resolve("signal");
  });
  const timer = timeout === undefined
    ? undefined
    : setTimeout(() => cutShort.resolve("timeout"), Math.min(timeout * 1000, LONGEST_TIMER));
  try {
    const first = await Promise.race([ended, cutShort.promise]);
    if (typeof first !== "string") {
      tree.members.clear();
      // A Ctrl-C that ended the program may reach rocup a moment after the news of that end.
      if (first.status === null || (first.status !== 0 && options.mayCatchSignals)) await sleep(10);
      if (first.signal === "SIGINT") stoppedBy ??= first.signal;
    }
    if (stoppedBy) await askToEnd(host, tree, { signal: stoppedBy, ended });
    if (stoppedBy || first === "timeout") await killTree(host, tree);
    const exit = await ended;
    await piped?.finishOutput();
    return { ...exit, stoppedBy, timedOutAfter: first === "timeout" ? timeout : undefined };
  } finally {
    clearTimeout(timer);
    stopListening();
  }
}

async function askToEnd(
  host: Host,
  tree: ProcessTree,
  { signal, ended }: { signal: StopSignal; ended: Promise<ExitStatus> },
): Promise<void> {
  const members = await findMembers(host, tree);
  // The terminal has sent Ctrl-C to all of them already, and a second one makes many programs skip their tidying.
  if (signal !== "SIGINT") sendSignal(members, signal);
  if (thisProcess.os === "win32") ended.then(() => tree.members.clear(), () => {});
  const deadline = Date.now() + GRACE_MILLISECONDS;
  while (Date.now() < deadline && (await findMembers(host, tree)).size > 0) await sleep(POLL_MILLISECONDS);
}

/** Completes "it". */
export function describeEnding({ status, signal, timedOutAfter }: Ending): string {
  if (timedOutAfter !== undefined) return `did not finish within ${count(timedOutAfter, "second")}`;
  return signal ? `was ended by ${signal}` : `exited with status ${status}`;
}
