/** The words and JSON for a pin or a package that moves. */
import type { Move } from "../../features/dependencies/moves.ts";
import { filesOf } from "../../features/dependencies/outdated_packages.ts";
import { listFiles, shortPath } from "../../system/host/paths.ts";
import type { Display } from "../command.ts";
import { styled } from "../style.ts";
import { packageName } from "./packages.ts";

export function moveJson({ kind, name, from, to, changes, why }: Move): Record<string, unknown> {
  return { kind, name, from, to, files: filesOf(changes), why: why ?? null };
}

export function showMove(
  { context, out }: Display,
  { name, from, to, changes, why }: Move,
  { dryRun = false } = {},
): void {
  const verb = styled("green", dryRun ? "Would upgrade " : "Upgraded ");
  const where = dryRun ? "" : ` in ${listFiles(context, filesOf(changes))}`;
  out.print(verb, `${name} from ${from} to `, styled("bold", to), where, why ? `, because ${why}` : "");
  for (const same of dryRun ? Map.groupBy(changes, ({ from, to }) => `${from} ${to}`).values() : []) {
    for (const file of filesOf(same)) out.print(`  ${shortPath(context, file)}`);
    out.printHanging("    - ", styled("red", packageName({ context, out }, same[0]?.from ?? "")));
    out.printHanging("    + ", styled("green", packageName({ context, out }, same[0]?.to ?? "")));
  }
}
