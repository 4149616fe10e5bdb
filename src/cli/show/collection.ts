import type { Collection } from "../../features/gc/collect.ts";
import { count, formatSize } from "../../system/base/units.ts";
import type { Display } from "../command.ts";
import { styled } from "../style.ts";
import { entryName } from "./packages.ts";

const MOST_ROWS = 20;

/** An unfinished download is shown as a leftover, though in JSON its kind is `compiler` or `package`. */
export function kindShown({ kind, leftover }: { kind: string; leftover?: string }): string {
  return leftover ? "leftover" : kind;
}

/** Prints what gc or clean removed, and returns the exit status. A dry run lists every entry. */
export function showCollection(display: Display, collection: Collection, dryRun: boolean): number {
  const { out } = display;
  const { removed, freedBytes, remainingBytes, labels } = collection;
  out.outcome({ removed, freedBytes }, () => {
    const left = `the cache ${dryRun && removed.length > 0 ? "would hold" : "holds"} ${formatSize(remainingBytes)}`;
    if (removed.length === 0) return out.print(`Nothing to delete; ${left}`);
    const rows = removed.map((entry, index) => ({ ...entry, label: labels[index] ?? entry.name }))
      .sort((a, b) => b.bytes - a.bytes).slice(0, dryRun ? Infinity : MOST_ROWS);
    out.table(
      rows.map((row) => [formatSize(row.bytes), styled("dim", kindShown(row)), entryName(display, row.label)]),
      { right: [0] },
    );
    if (rows.length < removed.length) out.print(styled("dim", `and ${removed.length - rows.length} smaller`));
    const freed = styled("green", `${dryRun ? "Would free" : "Freed"} ${formatSize(freedBytes)}`);
    out.print(freed, ` in ${count(removed.length, "entry", "entries")}; ${left}`);
  });
  return out.failures(collection.failures);
}
