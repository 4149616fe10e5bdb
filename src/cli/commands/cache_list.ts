import { type CacheEntry, listCache } from "../../features/gc/list.ts";
import { count, formatSize, formatSpan, sum } from "../../system/base/units.ts";
import type { Command } from "../command.ts";
import { kindShown } from "../show/collection.ts";
import { entryName } from "../show/packages.ts";
import { bar, styled } from "../style.ts";

const LARGEST = 15;

export const command: Command<{ all: boolean }> = {
  summary: "Show what takes the space, and why it is kept",
  options: [{ flags: "--all", help: `show every entry, not just the ${LARGEST} largest` }],
  examples: [["rocup cache list", "totals, then the largest entries"], ["rocup cache list --json", "every entry"]],
  reports: true,
  run({ context, options, out }) {
    const entries = listCache(context);
    const size = (some: CacheEntry[]): number => sum(some.map(({ bytes }) => bytes));
    out.answer(entries, () => {
      const total = size(entries);
      if (entries.length === 0) return out.print(`${context.layout.root} is empty`);
      const kept = size(entries.filter(({ keptBecause }) => keptBecause));
      out.print(
        styled("bold", `${formatSize(total)} in ${context.layout.root}`),
        `, of which gc keeps ${formatSize(kept)}`,
      );
      out.print();
      const groups = Map.groupBy(entries, kindShown);
      const totals = ["compiler", "package", "build", ...groups.has("leftover") ? ["leftover"] : []].map((kind) => {
        const some = groups.get(kind) ?? [];
        return [formatSize(size(some)), styled("cyan", bar(size(some) / (total || 1), 24)), count(some.length, kind)];
      });
      out.table(totals, { right: [0] });
      out.print();

      const shown = entries.slice(0, options.all ? Infinity : LARGEST);
      const rows = shown.map((entry) => {
        const { bytes, label, lastUsed, keptBecause } = entry;
        const age = context.now() - Date.parse(lastUsed) / 1000;
        const reason = (keptBecause ?? "").replace(` ${context.folders.home}/`, " ~/");
        return [
          formatSize(bytes),
          kindShown(entry),
          entryName({ context, out }, label()),
          age < 60 ? "just now" : `${formatSpan(age)} ago`,
          styled("green", reason),
        ];
      });
      out.table(rows, { titles: ["size", "kind", "name", "last used", "kept because"], right: [0] });
      if (shown.length < entries.length) {
        out.print(styled("dim", `and ${entries.length - shown.length} smaller: add --all`));
      }
    });
  },
};
