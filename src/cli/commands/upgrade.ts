import { findInstalled } from "../../compilers/installed.ts";
import type { Move } from "../../dependencies/moves.ts";
import { filesOf } from "../../dependencies/outdated_packages.ts";
import type { HeldBack } from "../../dependencies/prove.ts";
import { type Upgraded, upgradeProject } from "../../dependencies/upgrade.ts";
import { runAutoGc } from "../../gc/auto_gc.ts";
import type { EntryChange } from "../../headers/edit_entries.ts";
import { findPin } from "../../headers/find_pin.ts";
import { shortPath } from "../../host/paths.ts";
import { parseVersion } from "../../releases/version.ts";
import type { Call, Command, Display } from "../command.ts";
import { THREE_UPDATES } from "../shared_help.ts";
import { packageName } from "../show/packages.ts";
import { listFiles, showWhatRocRuns, withShortPaths } from "../show/project.ts";
import { styled } from "../style.ts";

type Options = { latest: boolean; dryRun: boolean };

export const command: Command<Options> = {
  summary: "Move a project's pins and packages forward",
  about: "With a command after `--`, it keeps only what that command passes with, and reports the rest. " +
    THREE_UPDATES,
  args: [["[name...]"]],
  takesCommand: true,
  options: [
    { flags: "--latest", help: "also take releases that are not compatible" },
    { flags: "--dry-run", help: "show each change, and make none" },
  ],
  examples: [
    ["rocup upgrade", "all that is compatible"],
    ["rocup upgrade roc -- roc test main.roc", "the newest compiler that passes"],
    ["rocup upgrade basic-cli --latest", "one package, as far as it goes"],
  ],
  reports: true,
  needsSettings: true,
  async run(call) {
    const { context, args: names, options, out } = call;
    const result = await upgradeProject(context, { ...options, names, test: call.command });
    const json = {
      upgraded: result.kept.map(moveJson),
      heldBack: result.heldBack.map((held) => {
        const { output, firstBad = null, skipped = [], compareUrl = null } = held;
        return { ...moveJson(held), output: output.join("\n"), firstBad, skipped, compareUrl };
      }),
      leftAlone: result.leftAlone,
    };
    (options.dryRun ? out.answer : out.outcome)(json, () => show(call, result));
    if (!options.dryRun && result.failures.length === 0) await runAutoGc(context);
    return out.failures(result.failures);
  },
};

function moveJson({ kind, name, from, to, changes }: Move): Record<string, unknown> {
  return { kind, name, from, to, files: filesOf(changes) };
}

function show(
  { context, options, out }: Call<Options>,
  { project, kept, heldBack, leftAlone, failures }: Upgraded,
): void {
  for (const { name, from, to, changes } of kept) {
    const verb = styled("green", options.dryRun ? "Would upgrade " : "Upgraded ");
    const where = options.dryRun ? "" : ` in ${listFiles(context, filesOf(changes))}`;
    out.print(verb, `${name} from ${from} to `, styled("bold", to), where);
    if (options.dryRun) showChanges({ context, out }, changes);
  }
  for (const held of heldBack) {
    const { name, to, output, compareUrl } = held;
    out.print(styled("yellow", "Held back "), `${name} ${to}: ${whyHeldBack(held)}`);
    for (const line of output) out.printHanging("  ", styled("dim", line));
    if (compareUrl) out.print(`  its commits: ${compareUrl}`);
  }
  for (const { name, version, why } of leftAlone) {
    const what = version ? `Passed over ${name} ${version}` : `Left ${packageName({ context, out }, name)} alone`;
    out.print(withShortPaths(context, `${what}: ${why}`));
  }
  if (kept.length + heldBack.length + failures.length === 0) out.print("Nothing to upgrade");

  const moved = options.dryRun ? undefined : kept.find(({ kind }) => kind === "compiler");
  const compiler = moved && findInstalled(context, parseVersion(moved.to));
  const { folder } = project;
  if (compiler) showWhatRocRuns({ context, out }, { folder, compiler, isPinned: !!findPin({ folder }), others: 0 });
}

function whyHeldBack({ firstBad, skipped = [], isUnjudged }: HeldBack): string {
  if (isUnjudged) return "the command skips it, with status 125";
  if (!firstBad) return "the command fails with it";
  if (skipped.length === 0) return `the command fails with ${firstBad}, the first bad one`;
  return `the command fails with ${firstBad}; the first bad one may be among the ${skipped.length} skipped before it`;
}

function showChanges({ context, out }: Display, changes: EntryChange[]): void {
  for (const same of Map.groupBy(changes, ({ from, to }) => `${from} ${to}`).values()) {
    for (const file of filesOf(same)) out.print(`  ${shortPath(context, file)}`);
    out.printHanging("    - ", styled("red", packageName({ context, out }, same[0]?.from ?? "")));
    out.printHanging("    + ", styled("green", packageName({ context, out }, same[0]?.to ?? "")));
  }
}
