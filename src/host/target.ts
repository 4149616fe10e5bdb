import { RocupError } from "./errors.ts";
import type { Host } from "./host.ts";

/** The machines that Roc is built for, under Roc's names for them. */
export const TARGETS = [
  "linux_x86_64",
  "linux_arm64",
  "macos_x86_64",
  "macos_apple_silicon",
  "windows_x86_64",
  "windows_arm64",
] as const;
export type Target = typeof TARGETS[number];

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

/** The builds that a machine can run, best first: Windows on ARM emulates x86-64. */
export function runnableOn(target: Target): Target[] {
  return target === "windows_arm64" ? [target, "windows_x86_64"] : [target];
}

export function archiveFormat(target: Target): "zip" | "tar.gz" {
  return target.startsWith("windows") ? "zip" : "tar.gz";
}
