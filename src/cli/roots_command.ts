/** `check` and `test` differ only in the word that they give the compiler. */
import { parseVersion } from "../core/releases/version.ts";
import type { RocCommand } from "../core/trials/find_targets.ts";
import { asOperand, type RootResult } from "../core/trials/run_root.ts";
import { checkRoots } from "../features/check/check.ts";
import { UsageError } from "../system/base/errors.ts";
import { parseCount } from "../system/base/units.ts";
import { commandHint } from "../system/host/command_hint.ts";
import type { Call, Command, Option } from "./command.ts";
import { isGitHubActions } from "./github_runner.ts";
import { annotation } from "./show/annotation.ts";
import { noteGaps, showCount, showFailures, showResult } from "./show/roots.ts";
import { styled } from "./style.ts";
import { flagValue, TIMEOUT_FLAG, timeoutValue } from "./values.ts";

export type RootsOptions = { strict: boolean; exclude: string[]; jobs: string; timeout: string; roc: string };

export const EXCLUDE_OPTION: Option = {
  flags: "--exclude <glob>",
  help: "leave out these roots, as in .gitignore; may be repeated",
  repeats: true,
};

export function rootsCommand(name: RocCommand, summary: string): Command<RootsOptions> {
  return {
    summary,
    about:
      `It syncs, then runs \`roc ${name}\` on each app, package and platform with that root's own compiler, several ` +
      `at once. ${name === "test" ? "It also runs each file that has tests and that none of those imports. " : ""}` +
      "Warnings pass. Files that match .rocupignore are left out. Arguments after `--` go to the compiler.",
    args: [["[file|folder...]"]],
    afterDashes: "args",
    options: [
      { flags: "--strict", help: "fail on warnings too" },
      EXCLUDE_OPTION,
      { flags: "-j, --jobs <count>", help: "how many to run at once (default: one for each core)" },
      { flags: TIMEOUT_FLAG, help: "a root that takes longer has failed" },
      {
        flags: "--roc <version>",
        help: "use this compiler for every file, whatever it pins; no file is changed",
        completion: "versions",
      },
    ],
    examples: [
      [`rocup ${name}`, "the whole project"],
      [`rocup ${name} --exclude 'tests/fixtures/**'`, "less some files"],
      [`rocup ${name} examples --roc 2026-08-22`, "one folder, with another compiler"],
    ],
    reports: true,
    needsSettings: true,
    alwaysCollects: () => true,
    run: (call) => run(name, call),
  };
}

async function run(name: RocCommand, call: Call<RootsOptions>): Promise<number> {
  const { context, args: places, command: args, options, out } = call;
  if (args?.includes("--watch")) {
    throw new UsageError(`rocup ${name} cannot pass --watch on, because it waits for each compiler to finish`, {
      hints: [commandHint`to watch one app or package: rocup run ${name} --watch FILE`],
    });
  }
  const checked = await checkRoots(context, {
    command: name,
    places,
    args,
    exclude: options.exclude,
    jobs: flagValue(["--jobs", options.jobs], (text) => parseCount(text) || undefined, "a number from 1 up"),
    timeout: timeoutValue(options.timeout),
    compiler: options.roc === undefined ? undefined : parseVersion(options.roc),
    onResult: (result) => out.tell(() => showResult(call, result)),
  });
  const { results, synced } = checked;
  const failed = results.filter(({ status }) => status === "failed" || (options.strict && status === "warnings"));
  out.answer(results, () => {
    showFailures(call, failed);
    if (failed.length > 0) out.print();
    const say = failed.length > 0 ? (show: () => void) => show() : out.tell;
    say(() => showCount(call, checked));
    const [first] = failed.length > 0 ? failed : results.filter(({ status }) => status === "warnings");
    const purpose = failed.length > 0 ? "To repeat one" : "To see a warning";
    if (first) say(() => out.print(`${purpose}: `, styled("cyan", repeatCommand(name, call, first))));
  });
  noteGaps(call, name, checked);
  if (isGitHubActions(context.env)) {
    for (const result of failed) out.printForRunner(annotation(context, name, result));
  }
  for (const { own, workspace } of failed.length > 0 ? synced : []) {
    if (!own || own.request.detection?.certainty === "named") continue;
    (await import("./show/project.ts")).tellCertainty(context, own, workspace.folder);
  }
  return Number(failed.length > 0);
}

function repeatCommand(
  name: RocCommand,
  { context, options, command }: Call<RootsOptions>,
  { file, status }: RootResult,
): string {
  const words = [
    asOperand(context, file),
    ...status === "warnings" ? ["--strict"] : [],
    ...(["roc", "timeout"] as const).flatMap((flag) => options[flag] === undefined ? [] : [`--${flag}`, options[flag]]),
    ...command ? ["--", ...command] : [],
  ];
  return commandHint`rocup ${name} ${words}`;
}
