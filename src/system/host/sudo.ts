/** `sudo -E`, and macOS's sudo always, keep the user's HOME, so that root's files land in it. */
import { isUnreadable, unless } from "../base/expected_errors.ts";
import { userId } from "./files/permissions.ts";
import { stat } from "./files/read.ts";
import type { Host } from "./host.ts";
import { isInside } from "./paths.ts";
import { variable } from "./variables.ts";

/** The id of the user in whose home rocup would write as root, if it is being run so. */
export function borrowedHomeOwner({ env, folders: { home, cache, bin } }: Host): number | undefined {
  if (!(variable(env, "SUDO_USER") ?? variable(env, "DOAS_USER")) || userId() !== 0) return undefined;
  if (![cache, bin].some((folder) => isInside(folder, home))) return undefined;
  return unless(isUnreadable, () => stat(home))?.uid || undefined;
}

export function warnOfSudo(host: Host): void {
  if (borrowedHomeOwner(host) === undefined) return;
  host.log.warn(`running as root with another user's HOME: what is written in ${host.folders.home} will be root's`, {
    hints: [
      "rocup needs no sudo; for root's own home, use `sudo -H`",
      "`rocup doctor` finds what root has left there, and gives the command that hands it back",
    ],
  });
}
