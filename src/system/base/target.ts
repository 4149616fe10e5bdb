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

/** The builds that a machine can run, best first: Windows on ARM emulates x86-64. */
export function runnableOn(target: Target): Target[] {
  return target === "windows_arm64" ? [target, "windows_x86_64"] : [target];
}

export function archiveFormat(target: Target): "zip" | "tar.gz" {
  return target.startsWith("windows") ? "zip" : "tar.gz";
}
