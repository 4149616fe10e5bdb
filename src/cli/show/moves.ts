/** The words and JSON for a pin or a package that moves. */
import type { Context } from "../../core/cache/context.ts";
import { whyFormIsLost } from "../../core/edit/move_pins.ts";
import type { Release } from "../../core/releases/release.ts";
import { projectPins } from "../../core/workspace/pins.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import type { Move } from "../../features/dependencies/moves.ts";
import { filesOf } from "../../features/dependencies/outdated_packages.ts";
import { isInside, listFiles, shortPath } from "../../system/host/paths.ts";
import type { Display } from "../command.ts";
import { styled } from "../style.ts";
import { packageName } from "./packages.ts";

export function moveJson({ kind, name, from, to, changes, why }: Move): Record<string, unknown> {
  return { kind, name, from, to, files: filesOf(changes), why: why ?? null };
}

export function noteNewerStable(context: Context, workspace: Workspace, stable: Release): void {
  const pins = projectPins(workspace).pins.filter(({ file }) => isInside(file, workspace.folder));
  const commit = pins.find((pin) => whyFormIsLost(pin, stable));
  const command = pins.length > 0 ? "rocup upgrade roc@stable --prove" : "rocup pin stable";
  // rocup never replaces a commit with a release, because a script may pass it to git.
  const step = commit
    ? `, write ${stable.version} in place of the commit in ${shortPath(context, commit.file)}`
    : `: ${command}`;
  context.log.note(
    `note: Roc ${stable.version}, a stable release, came out after this project's nightly. To move to it${step}`,
  );
}

export function showMove(
  { context, out }: Display,
  { name, from, to, changes, why, isUpgrade }: Move,
  { dryRun = false } = {},
): void {
  const [planned, done] = isUpgrade ? ["Would upgrade ", "Upgraded "] : ["Would move ", "Moved "];
  const verb = styled("green", dryRun ? planned : done);
  const where = dryRun ? "" : ` in ${listFiles(context, filesOf(changes))}`;
  out.print(verb, `${name} from ${from} to `, styled("bold", to), where, why ? `, because ${why}` : "");
  for (const same of dryRun ? Map.groupBy(changes, ({ from, to }) => `${from} ${to}`).values() : []) {
    for (const file of filesOf(same)) out.print(`  ${shortPath(context, file)}`);
    out.printHanging("    - ", styled("red", packageName({ context, out }, same[0]?.from ?? "")));
    out.printHanging("    + ", styled("green", packageName({ context, out }, same[0]?.to ?? "")));
  }
}
