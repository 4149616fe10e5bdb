import { findInstalled } from "../../core/compilers/installed.ts";
import { parseVersion } from "../../core/releases/version.ts";
import { skippedScans } from "../../core/workspace/scan.ts";
import { type Upgraded, upgradeProject } from "../../features/dependencies/upgrade.ts";
import { RocupError, UsageError } from "../../system/base/errors.ts";
import { listFiles } from "../../system/host/paths.ts";
import type { Call, Command } from "../command.ts";
import { THREE_UPDATES } from "../shared_help.ts";
import { EVERYWHERE_OPTION, mentionJson, showMentions } from "../show/mentions.ts";
import { moveJson, noteNewerStable, showMove } from "../show/moves.ts";
import { packageName } from "../show/packages.ts";
import { showWhatRocRuns, withShortPaths } from "../show/project.ts";
import { styled } from "../style.ts";
import { TIMEOUT_FLAG, timeoutValue } from "../values.ts";

type Options = {
  prove: boolean;
  latest: boolean;
  strict: boolean;
  dryRun: boolean;
  everywhere: boolean;
  replace: string[];
  timeout: string;
};

export const command: Command<Options> = {
  summary: "Move a project's pins and packages forward",
  about:
    "A name is `roc` or one of the project's packages. NAME@VERSION moves to exactly that version, even an older one. " +
    "With --prove, or a command after `--`, it keeps only what passes, and reports the rest. " +
    THREE_UPDATES,
  args: [["[name...]"]],
  afterDashes: "command",
  options: [
    { flags: "--prove", help: "keep only the upgrades that do not break `roc check` or `roc test`" },
    { flags: "--latest", help: "also take releases that are not compatible" },
    { flags: "--strict", help: "exit 1 if an upgrade was held back; the others are still made" },
    { flags: "--dry-run", help: "show each change, and make none" },
    EVERYWHERE_OPTION,
    {
      flags: "--replace <name@old..new>",
      help: "after an upgrade, update only the other files that still name the old version",
      repeats: true,
    },
    { flags: TIMEOUT_FLAG, help: "a run that takes longer has failed" },
  ],
  examples: [
    ["rocup upgrade --prove", "all that is compatible, and passes"],
    ["rocup upgrade roc -- ./test.sh", "the newest compiler that this passes with"],
    ["rocup upgrade basic-cli --latest", "one package, as far as it goes"],
    ["rocup upgrade roc@stable --prove", "from a nightly to the newest release, if that passes"],
  ],
  reports: true,
  needsSettings: true,
  alwaysCollects: ({ dryRun }) => !dryRun,
  editsProject: ({ dryRun }) => !dryRun,
  async run(call) {
    const { context, args: names, options, out } = call;
    if (options.replace) return await replace(call, options.replace);
    const timeout = timeoutValue(options.timeout);
    if (timeout !== undefined && !call.command && !options.prove) {
      throw new UsageError("--timeout limits a proof, and none was asked for", {
        hints: ["rocup upgrade --prove --timeout 5min"],
      });
    }
    const result = await upgradeProject(context, { ...options, names, timeout, test: call.command });
    const { coverage } = result;
    const json = {
      upgraded: result.kept.map(moveJson),
      heldBack: result.heldBack.map((held) => {
        const { output, firstBad = null, skipped = [], compareUrl = null } = held;
        return { ...moveJson(held), output: output.join("\n"), firstBad, skipped, compareUrl };
      }),
      leftAlone: result.leftAlone,
      proved: coverage?.wasRun ?? false,
      unproved: coverage
        ? [...new Set([...coverage.failingBefore, ...coverage.changedMeanwhile, ...coverage.unusedPins])]
        : [],
      unchecked: [...skippedScans(context)],
      mentions: result.mentions.map(mentionJson),
    };
    (options.dryRun ? out.answer : out.outcome)(json, () => show(call, result));
    if (result.newerStable) noteNewerStable(context, result.workspace, result.newerStable);
    return out.failures([...result.failures, ...options.strict ? heldBackErrors(result) : []]);
  },
};

function heldBackErrors({ heldBack }: Upgraded): RocupError[] {
  if (heldBack.length === 0) return [];
  const message = `held back ${heldBack.map(({ name, to }) => `${name} ${to}`).join(", ")}`;
  return [new RocupError(message, { hints: ["fix what fails, or leave out --strict to accept that"] })];
}

async function replace({ context, args, command, options, out }: Call<Options>, texts: string[]): Promise<void> {
  if (args.length > 0 || command || options.prove || options.latest || options.strict || options.timeout) {
    throw new UsageError(
      "--replace upgrades nothing, so it takes no names, and cannot be combined with --prove, --latest or --strict",
      {
        hints: ["to upgrade and update the other files in one step: rocup upgrade --everywhere"],
      },
    );
  }
  const { replaceReferences } = await import("../../features/dependencies/replace_references.ts");
  const mentions = await replaceReferences(context, texts, options);
  const json = {
    upgraded: [],
    heldBack: [],
    leftAlone: [],
    proved: false,
    unproved: [],
    unchecked: [...skippedScans(context)],
    mentions: mentions.map(mentionJson),
  };
  (options.dryRun ? out.answer : out.outcome)(json, () => {
    if (mentions.length === 0) out.print("No other file names the old version");
    showMentions({ context, out }, mentions, options);
  });
}

function show(
  { context, options, out }: Call<Options>,
  { workspace, kept, heldBack, leftAlone, mentions, coverage, failures }: Upgraded,
): void {
  for (const move of kept) showMove({ context, out }, move, options);
  for (const { name, to, why, output, compareUrl } of heldBack) {
    out.print(styled("yellow", "Held back "), `${name} ${to}: ${why}`);
    for (const line of output) out.printHanging("  ", styled("dim", line));
    if (compareUrl) out.print(`  its commits: ${compareUrl}`);
  }
  for (const { name, version, why } of leftAlone) {
    const what = version ? `Passed over ${name} ${version}` : `Left ${packageName({ context, out }, name)} alone`;
    out.print(withShortPaths(context, `${what}: ${why}`));
  }
  showMentions({ context, out }, mentions, options);
  if (kept.length + heldBack.length + failures.length === 0) out.print("Nothing to upgrade");
  if (kept.length > 0 && !coverage) {
    const advice = options.dryRun
      ? "A dry run tries nothing"
      : "Nothing was tried. To try it now: rocup test. To keep only what passes next time: rocup upgrade --prove";
    out.print(advice);
  }
  const gaps = [
    { files: coverage?.failingBefore ?? [], why: "which already failed without the upgrade" },
    { files: coverage?.changedMeanwhile ?? [], why: "which changed after rocup had copied the project" },
    { files: coverage?.unusedPins ?? [], why: "whose pin no app or package uses" },
  ];
  for (const { files, why } of gaps) {
    if (files.length > 0) out.print(styled("yellow", "Not proved "), `for ${listFiles(context, files)}, ${why}`);
  }

  const moved = options.dryRun ? undefined : kept.find(({ kind }) => kind === "compiler");
  const compiler = moved && findInstalled(context, parseVersion(moved.to));
  if (compiler) showWhatRocRuns({ context, out }, { workspace, compiler, others: 0 });
}
