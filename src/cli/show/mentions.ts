import type { Mention } from "../../core/edit/mentions.ts";
import { count } from "../../system/base/units.ts";
import { commandHint, pathArgument } from "../../system/host/command_hint.ts";
import { shortPath } from "../../system/host/paths.ts";
import type { Display, Option } from "../command.ts";
import { styled } from "../style.ts";

export const EVERYWHERE_OPTION: Option = {
  flags: "--everywhere",
  help: "also move the copies in other files, such as the README and workflows",
};

const MOST_LINES = 20;

export function mentionJson({ file, line, text, change, whySpared }: Mention): Record<string, unknown> {
  return { file, line, text, moved: change !== undefined, why: whySpared ?? null };
}

/** @param folder The project's folder, if the command may have been given one other than the current folder. */
export function showMentions(
  { context, out }: Display,
  mentions: Mention[],
  { dryRun = false, folder = context.cwd } = {},
): void {
  const moved = mentions.filter(({ change }) => change);
  const left = mentions.filter(({ change }) => !change);
  function list(some: Mention[]): void {
    for (const { file, line, whySpared } of some.slice(0, MOST_LINES)) {
      out.print(`  ${shortPath(context, file)}:${line}`, styled("dim", whySpared ? ` (${whySpared})` : ""));
    }
    if (some.length > MOST_LINES) out.print(`  and ${some.length - MOST_LINES} more; --json lists them all`);
  }
  if (moved.length > 0) {
    out.print(styled("green", dryRun ? "Would move " : "Moved "), `${count(moved.length, "line")} in other files:`);
    list(moved);
  }
  if (left.length === 0) return;
  const verb = dryRun ? "would still name" : left.length === 1 ? "still names" : "still name";
  out.print(styled("yellow", count(left.length, "line")), ` in other files ${verb} the old version:`);
  list(left);
  const replacements = new Set(left.flatMap(({ whySpared, replacements }) => whySpared ? [] : replacements));
  if (replacements.size === 0) return out.print("Edit by hand any that should change");
  if (dryRun) return out.print("To move such lines too, add --everywhere");
  const commands = [
    ...folder === context.cwd ? [] : [commandHint`cd ${pathArgument(context, folder)}`],
    commandHint`rocup upgrade ${[...replacements].flatMap((each) => ["--replace", each])}`,
  ];
  const updatable = left.filter(({ whySpared }) => !whySpared).length;
  const which = updatable < left.length ? `${updatable} of them` : updatable > 1 ? "them" : "it";
  out.print(`To update ${which} now: `, styled("cyan", commands.join(" && ")));
}
