/** Identifies a process well enough that another program can tell later whether it is still running. */
import { errorCode } from "../base/errors.ts";
import { isUnreadable, unless } from "../base/expected_errors.ts";
import { readSymlink, readText } from "./files/read.ts";
import { thisProcess } from "./runtime/runtime.ts";

/** All three values stay the same when a process replaces itself with another program. */
export interface ProcessIdentity {
  id: number;
  /** Where `id` is valid. On Linux, another container or another machine has another value. */
  namespace: string;
  /** Tells the process from a later one with the same `id`. Empty where the system does not provide a start time. */
  started: string;
}

/** Reads a file in Linux's /proc. The result is empty on other systems, and for a process that is gone or hidden. */
export function readProc(file: string): string {
  return thisProcess.os === "linux" && unless(isUnreadable, () => readText(`/proc/${file}`)) || "";
}

/** The fields of `/proc/ID/stat` that rocup uses. Undefined if that file cannot be read. */
export function readProcessStatus(id: number): { hasEnded: boolean; parent: number; startTicks: string } | undefined {
  const text = readProc(`${id}/stat`);
  // The program's name comes before these fields, in parentheses, and can contain any character.
  const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
  const [state, parent, startTicks] = [fields[0], fields[1], fields[19]];
  return startTicks === undefined ? undefined : { hasEnded: state === "Z", parent: Number(parent), startTicks };
}

export function ownIdentity(): ProcessIdentity {
  const id = thisProcess.id();
  const namespace = [thisProcess.os, readProc("sys/kernel/hostname"), readSymlink("/proc/self/ns/pid")].join(" ");
  return { id, namespace, started: startOf(id) ?? "" };
}

/** The `started` value of the process that has this id now, in this namespace. Undefined if there is no such process. */
export function startOf(id: number): string | undefined {
  const status = readProcessStatus(id);
  if (!status) return hasProcess(id) ? "" : undefined;
  return status.hasEnded ? undefined : `${readProc("sys/kernel/random/boot_id")} ${status.startTicks}`;
}

function hasProcess(id: number): boolean {
  try {
    // Signal 0 is not delivered. It only tests whether the process exists.
    process.kill(id, 0);
    return true;
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}
