import type { Host } from "../../../system/host/host.ts";
import { path } from "../../../system/host/paths.ts";
import { variable } from "../../../system/host/variables.ts";
import type { Family } from "./syntax.ts";

const FAMILIES: [RegExp, Family | "pwsh"][] = [
  // An account whose shell is `false` or `nologin` runs its commands through sh.
  [/^(r?bash|zsh|sh|d?ash|(m|o|pd|lo)?ksh|posh|busybox|false|nologin)$/, "sh"],
  [/^fish$/, "fish"],
  [/^(t|bsd-)?csh$/, "csh"],
  [/^nu(shell)?$/, "nu"],
  [/^pwsh(-preview)?$/, "pwsh"],
];

/** The name of the user's shell, without a version such as that of `zsh-5.9` or `ksh93`. */
export function loginShell(host: Host): string {
  return path.basename(variable(host.env, "SHELL") ?? "sh").replace(/(?<=[a-z])[-.\d]+$/, "");
}

/** Undefined for a shell that rocup does not know. */
export function familyOf(shell: string): Family | "pwsh" | undefined {
  return FAMILIES.find(([names]) => names.test(shell))?.[1];
}
