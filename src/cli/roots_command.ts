/** `check` and `test` differ only in the word that they give the compiler. */
import { MAIN_FILE } from "../core/headers/read_header.ts";
import { parseVersion } from "../core/releases/version.ts";
import type { RocCommand } from "../core/trials/find_targets.ts";
import { asOperand, type RootResult } from "../core/trials/run_root.ts";
import { type Checked, checkRoots } from "../features/check/check.ts";
import type { OwnRelease } from "../features/check/own_releases.ts";
import type { ReplacementRequest } from "../features/check/replacements.ts";
import { UsageError } from "../system/base/errors.ts";
import { parseCount } from "../system/base/units.ts";
import { commandHint } from "../system/host/command_hint.ts";
import { listFiles, path } from "../system/host/paths.ts";
import type { Call, Command, Option } from "./command.ts";
import { isGitHubActions } from "./github_runner.ts";
import { annotation } from "./show/annotation.ts";
import { noteGaps, noteReplaced, showCount, showFailures, showResult } from "./show/roots.ts";
import { styled } from "./style.ts";
import { flagValue, TIMEOUT_FLAG, timeoutValue } from "./values.ts";

export type RootsOptions = {
  strict: boolean;
  exclude: string[];
  jobs: string;
  timeout: string;
  roc: string;
  with: string[];
};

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
      {
        flags: "--with <name=path>",
        help:
          "use a local package or platform in place of a dependency, named by its entry or as OWNER/REPO; may be repeated",
        repeats: true,
      },
    ],
    examples: [
      [`rocup ${name}`, "the whole project"],
      [`rocup ${name} --exclude 'tests/fixtures/**'`, "less some files"],
      [`rocup ${name} examples --roc 2026-08-22`, "one folder, with another compiler"],
      [`rocup ${name} --with json=../json`, "with a local copy of a package"],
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
    replacements: options.with?.map(parseReplacement),
    onResult: (result) => out.tell(() => showResult(call, result)),
  });
  const { results, synced, replaced } = checked;
  const failed = results.filter(({ status }) => status === "failed" || (options.strict && status === "warnings"));
  out.answer(results, () => {
    showFailures(call, failed);
    if (failed.length > 0) out.print();
    const say = failed.length > 0 ? (show: () => void) => show() : out.tell;
    say(() => showCount(call, checked));
    const [first] = failed.length > 0 ? failed : results.filter(({ status }) => status === "warnings");
    const purpose = failed.length > 0 ? "To repeat one" : "To see a warning";
    if (first) say(() => out.print(`${purpose}: `, styled("cyan", repeatCommand(name, call, { ...first, replaced }))));
  });
  noteReplaced(call, replaced);
  noteGaps(call, name, checked);
  for (const release of checked.ownReleases) noteOwnRelease(name, call, release);
  if (isGitHubActions(context.env)) {
    for (const result of failed) out.printForRunner(annotation(context, name, result));
  }
  for (const { own, workspace } of failed.length > 0 ? synced : []) {
    if (!own || own.request.detection?.certainty === "named") continue;
    (await import("./show/project.ts")).tellCertainty(context, own, workspace.folder);
  }
  return Number(failed.length > 0);
}

function parseReplacement(text: string): ReplacementRequest {
  const [, name, place] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name && place) return { name, path: place };
  throw new UsageError(`\`${text}\` is not valid for --with`, {
    hints: ["write NAME=PATH, where NAME is a header's entry or OWNER/REPO, as in: --with json=../json"],
  });
}

function repeatCommand(
  name: RocCommand,
  call: Call<RootsOptions>,
  { file, status, replaced }: RootResult & Pick<Checked, "replaced">,
): string {
  // A `--with` that this file has no use for would be an error.
  const replacements = replaced.flatMap((each) => each.nameFor(file) ? [`${each.nameFor(file)}=${each.path}`] : []);
  const options = { strict: status === "warnings", with: replacements, exclude: [] };
  return commandWith(name, {
    ...call,
    args: [asOperand(call.context, file)],
    options: { ...call.options, ...options },
  });
}

function noteOwnRelease(name: RocCommand, call: Call<RootsOptions>, { repository, users, file }: OwnRelease): void {
  const { context, options } = call;
  const source = path.relative(context.cwd, path.basename(file) === MAIN_FILE ? path.dirname(file) : file) || ".";
  const replacements = [...options.with ?? [], `${repository}=${source}`];
  const command = commandWith(name, { ...call, options: { ...options, with: replacements } });
  context.log.note(
    `note: ${
      listFiles(context, users)
    } used a published release of ${repository}, and not the code in this repository. ` +
      `To use that code: ${command}`,
  );
}

/** The command line for these arguments and for the options that can change a result. */
function commandWith(name: RocCommand, { args, options, command }: Call<RootsOptions>): string {
  const valued = (["exclude", "roc", "with", "timeout"] as const)
    .flatMap((flag) => [options[flag] ?? []].flat().flatMap((value) => [`--${flag}`, value]));
  const words = [...args, ...options.strict ? ["--strict"] : [], ...valued, ...command ? ["--", ...command] : []];
  return commandHint`rocup ${name} ${words}`;
}
