import { hintToRemoveSymlink } from "../../core/cache/symlinks.ts";
import { verifyCache } from "../../features/verify/verify.ts";
import { RocupError } from "../../system/base/errors.ts";
import { count } from "../../system/base/units.ts";
import type { Command } from "../command.ts";
import { entryName } from "../show/packages.ts";
import { styled } from "../style.ts";

const MAX_PROBLEMS = 10;

export const command: Command<{ repair: boolean }> = {
  summary: "Check every cached file against its receipt",
  about: "The exit status is 1 if damage remains.",
  options: [{ flags: "--repair", help: "download what is damaged again" }],
  examples: [["rocup cache verify", "after a power cut"], ["rocup cache verify --repair", "and repair it"]],
  reports: true,
  async run({ context, options, out }) {
    const { checked, damaged, failures } = await verifyCache(context, options);
    const entries = (amount: number): string => count(amount, "entry", "entries");
    out.outcome({ checked, damaged }, () => {
      for (const { kind, label, problems, repaired } of damaged) {
        out.print(
          repaired ? styled("green", "Repaired ") : styled("red", "Damaged "),
          `${kind} ${entryName({ context, out }, label)}`,
        );
        for (const problem of problems.slice(0, MAX_PROBLEMS)) out.print(`  ${problem}`);
        if (problems.length > MAX_PROBLEMS) out.print(`  and ${problems.length - MAX_PROBLEMS} more`);
      }
      if (damaged.length === 0) out.print(`Checked ${entries(checked)}: no damage`);
    });
    if (options.repair || damaged.length === 0) return out.failures(failures);
    throw new RocupError(`found damage in ${damaged.length} of ${entries(checked)}`, {
      hints: [
        ...damaged.flatMap(({ symlinks }) => symlinks).slice(0, MAX_PROBLEMS).map(hintToRemoveSymlink),
        "rocup cache verify --repair",
      ],
    });
  },
};
