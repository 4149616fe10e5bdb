import type { Mention } from "../../core/edit/mentions.ts";
import { count } from "../../system/base/units.ts";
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

export function showMentions({ context, out }: Display, mentions: Mention[], { dryRun = false } = {}): void {
  const moved = mentions.filter(({ change }) => change);
  const left = mentions.filter(({ change }) => !change);
  function list(some: Mention[]): void {
    for (const { file, line, whySpared } of some.slice(0, MOST_LINES)) {
      out.print(`  ${shortPath(context, file)}:${line}`, styled("dim", whySpared ? ` (${whySpared})` : ""));
    }
    if (some.length > MOST_LINES) out.print(`  and ${some.length - MOST_LINES} more; --json lists them all`);
  }
  if (moved.length > 0) {
    out.print(styled("green", dryRun ? "Would move " : "Moved "), `${count(moved.length, "line")} in other files too:`);
    list(moved);
  }
  if (left.length === 0) return;
  const verb = dryRun ? "would still name" : left.length === 1 ? "still names" : "still name";
  out.print(styled("yellow", count(left.length, "line")), ` in other files ${verb} the old version:`);
  list(left);
  if (left.every(({ whySpared }) => whySpared)) return;
  out.print(`To move such lines too, add --everywhere${dryRun ? "" : " next time"}`);
}
