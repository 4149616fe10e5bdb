/** What `new` and `init` share. */
import { MAIN_FILE } from "../core/headers/read_header.ts";
import { failureExcerpt } from "../core/trials/compiler_output.ts";
import { loadWorkspace } from "../core/workspace/workspace.ts";
import { type NewProject, newProject, type NewRequest } from "../features/new/new_project.ts";
import { stepsToRoc } from "../features/setup/steps_to_roc.ts";
import { UsageError } from "../system/base/errors.ts";
import { commandHint, pathArgument } from "../system/host/command_hint.ts";
import { path, shortPath } from "../system/host/paths.ts";
import type { Call, Display, Option } from "./command.ts";
import { showIfPinIsIgnored, withShortPaths } from "./show/project.ts";
import { styled } from "./style.ts";

export type NewOptions = { platform: string; package: boolean };

export const NEW_ABOUT =
  "By default it is a hello world that needs no download. Inside a pinned project it takes that pin, and elsewhere " +
  "it is pinned to the active compiler. It is checked with that compiler. No file is overwritten.";

export const NEW_OPTIONS: Option[] = [
  { flags: "--platform <owner/repo>", help: "an app on that platform, from its smallest example; @VERSION may follow" },
  { flags: "--package", help: "a package with a module, a test and an example" },
];

export async function runNew({ context, options, out }: Call<NewOptions>, place: NewRequest): Promise<void> {
  if (options.package && options.platform !== undefined) {
    throw new UsageError("give only one of --platform and --package", { hints: ["rocup help new"] });
  }
  const project = await newProject(context, { ...place, platform: options.platform, package: options.package });
  const { folder, files, compiler, check, platform, inherited } = project;
  const run = check.status === "failed" ? null : commandToRun({ context, out }, project, options.package);
  const json = {
    folder,
    files,
    version: compiler.version,
    check: check.status,
    example: platform?.example ?? null,
    run,
  };
  out.outcome(json, () => {
    const names = files.map((file) => shortPath(context, file)).join(", ");
    const why = inherited ? withShortPaths(context, `, ${inherited.reason}`) : "";
    out.print(styled("green", "Created "), `${names}, for `, styled("bold", compiler.version), why);
    if (platform?.example) out.print(`main.roc comes from ${platform.example}`);
    if (compiler.kind !== "linked") showIfPinIsIgnored({ context, out }, compiler);
  });
  warnOfDoubts({ context, out }, project);
  if (run) {
    out.tell(() =>
      out.print(`To ${options.package ? "test" : platform?.isWasm ? "build" : "run"} it: `, styled("cyan", run))
    );
  }
}

function commandToRun({ context }: Display, { folder, compiler, platform }: NewProject, isPackage = false): string {
  const operand = (file: string): string => pathArgument(context, file).replaceAll(path.sep, "/");
  if (isPackage) return folder === context.cwd ? "rocup test" : commandHint`rocup test ${operand(folder)}`;
  const main = path.join(folder, MAIN_FILE);
  const { steps } = stepsToRoc(context, { workspace: loadWorkspace(context, { place: main }), compiler, others: 0 });
  const args = [...platform?.isWasm ? ["build"] : [], operand(main)];
  return steps.length === 0 ? commandHint`roc ${args}` : commandHint`rocup run ${args}`;
}

function warnOfDoubts({ context: { log } }: Display, { compiler, check, platform }: NewProject): void {
  if (compiler.kind === "linked") log.note(`note: ${compiler.name} is a local build, which cannot be pinned`);
  if (platform?.whyNoExample) {
    const needs = platform.requires.join(" and ") || "what the platform requires";
    log.warn(`main.roc has only a header: ${platform.whyNoExample}`, {
      hints: [
        `${
          check.status === "failed" ? "the compiler rejects it until you define" : "define"
        } ${needs}; see ${platform.link}`,
      ],
    });
  } else if (check.status !== "passed") {
    log.warn(`${compiler.version} ${check.status === "failed" ? "rejects" : "has warnings for"} these files`, {
      details: failureExcerpt(check.output),
      hints: ["mend them, or in that folder find a compiler that takes them: rocup pin --search"],
    });
  }
}
