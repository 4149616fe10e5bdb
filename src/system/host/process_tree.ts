/**
 * Finding and ending all that a program has started. A process group of its own would be simpler, but would take the
 * terminal away from the program, and would miss whatever starts another group.
 */
import { errorCode } from "../base/errors.ts";
import { unless } from "../base/expected_errors.ts";
import { isFolder, listIfReadable } from "./files/read.ts";
import type { Host } from "./host.ts";
import { path } from "./paths.ts";
import { readProc, readProcessStatus } from "./process_identity.ts";
import { thisProcess } from "./runtime/runtime.ts";
import { systemFolder } from "./windows/system_folder.ts";

/** Every process of a tree inherits this variable, by which it is still found after its parent has ended. */
export const MARK_VARIABLE = "ROCUP_PROCESS_TREE";

export interface ProcessTree {
  mark: string;
  /** The processes that were alive at the last look. */
  members: Set<number>;
}

interface ProcessEntry {
  id: number;
  parent: number;
  /** Holds its variables, if this user may read them. */
  environment: string;
}

/** Brings `members` up to date. On Windows it stays as it is, since `taskkill` finds the rest there. */
export async function findMembers(host: Host, tree: ProcessTree): Promise<Set<number>> {
  if (thisProcess.os === "win32") return tree.members;
  const table = isFolder("/proc/self") ? readProcesses() : await askPs(host);
  if (table.length === 0) return tree.members;
  const children = Map.groupBy(table, ({ parent }) => parent);
  const known = table.filter(({ id, environment }) => tree.members.has(id) || environment.includes(tree.mark));
  tree.members = new Set(known.map(({ id }) => id));
  for (const member of tree.members) for (const { id } of children.get(member) ?? []) tree.members.add(id);
  return tree.members;
}

export async function killTree(host: Host, tree: ProcessTree): Promise<void> {
  if (thisProcess.os === "win32") {
    const taskkill = path.join(systemFolder(host.env), "taskkill.exe");
    for (const id of tree.members) await host.capture([taskkill, "/F", "/T", "/PID", String(id)], host.env);
  } else {
    // Each is frozen first, so that none can start another between the last look and the kill.
    const frozen = new Set<number>();
    for (let looks = 0; looks < MOST_LOOKS; looks++) {
      const running = [...await findMembers(host, tree)].filter((id) => !frozen.has(id));
      if (running.length === 0) break;
      for (const id of running) frozen.add(id);
      sendSignal(running, "SIGSTOP");
    }
  }
  sendSignal(tree.members, "SIGKILL");
}

/** A process that runs as another user cannot be frozen, and could go on starting others for ever. */
const MOST_LOOKS = 20;

export function sendSignal(ids: Iterable<number>, signal: NodeJS.Signals): void {
  const isOutOfReach = (error: unknown): boolean => ["ESRCH", "EPERM", "EINVAL"].includes(errorCode(error) ?? "");
  for (const id of ids) unless(isOutOfReach, () => process.kill(id, signal));
}

function readProcesses(): ProcessEntry[] {
  return listIfReadable("/proc").filter(({ name }) => /^\d+$/.test(name)).flatMap(({ name }) => {
    const id = Number(name);
    const status = readProcessStatus(id);
    return !status || status.hasEnded ? [] : [{ id, parent: status.parent, environment: readProc(`${id}/environ`) }];
  });
}

/** For macOS. Its `ps` prints each process's variables after the command, which is too much to take unfiltered. */
async function askPs(host: Host): Promise<ProcessEntry[]> {
  const filter = `{ print $1, $2, $3, match($0, /${MARK_VARIABLE}=[^ ]*/) ? substr($0, RSTART, RLENGTH) : "" }`;
  const script = `/bin/ps -axEww -o pid= -o ppid= -o state= -o command= | /usr/bin/awk '${filter}'`;
  const { stdout } = await host.capture(["/bin/sh", "-c", script], host.env);
  return [...stdout.matchAll(/^(\d+) (\d+) [^Z]\S* (.*)$/gm)]
    .map(([, id, parent, environment = ""]) => ({ id: Number(id), parent: Number(parent), environment }));
}
