import { RocupError } from "../base/errors.ts";
import type { Target } from "../base/target.ts";
import type { Host } from "./host.ts";

const TARGET_BY_MACHINE: Record<string, Target> = {
  "linux x64": "linux_x86_64",
  "linux arm64": "linux_arm64",
  "darwin x64": "macos_x86_64",
  "darwin arm64": "macos_apple_silicon",
  "win32 x64": "windows_x86_64",
  "win32 arm64": "windows_arm64",
};

export async function machineTarget(host: Host): Promise<Target> {
  const target = TARGET_BY_MACHINE[`${host.os} ${host.arch}`];
  if (!target) {
    throw new RocupError(`Roc has no builds for ${host.os} on ${host.arch}`, {
      hints: ["build Roc from its source, then register it: rocup link NAME PATH"],
    });
  }
  if (target !== "macos_x86_64") return target;
  // Under Rosetta a program is told that the Mac is an Intel one.
  const { stdout } = await host.capture(["/usr/sbin/sysctl", "-n", "sysctl.proc_translated"], host.env);
  return stdout.trim() === "1" ? "macos_apple_silicon" : target;
}

/** How many programs can run at once. */
export function coreCount(): number {
  return navigator.hardwareConcurrency || 1;
}
