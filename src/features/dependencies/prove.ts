/** Putting a state of the project to the test: of the compiler on its roots, and of the user's own command. */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { requireStillApplicable } from "../../core/edit/file_edits.ts";
import type { EntryChange } from "../../core/headers/edit_entries.ts";
import { syncWorkspace } from "../../core/provision/sync.ts";
import type { Release } from "../../core/releases/release.ts";
import { failureExcerpt } from "../../core/trials/compiler_output.ts";
import type { RocCommand } from "../../core/trials/find_targets.ts";
import { type ReadyRoot, readyRoots } from "../../core/trials/ready_roots.ts";
import type { RootResult } from "../../core/trials/run_root.ts";
import { runRoots } from "../../core/trials/run_roots.ts";
import type { Trials } from "../../core/trials/trial.ts";
import { hintsForStatus, runCommand, type TrialResult } from "../../core/trials/trial_command.ts";
import { installForTrial } from "../../core/trials/trial_compiler.ts";
import { pinMeans } from "../../core/workspace/compiler_request.ts";
import { effectsOf } from "../../core/workspace/edits.ts";
import { projectPins } from "../../core/workspace/pins.ts";
import { filesToCompile } from "../../core/workspace/roots.ts";
import { findDependents } from "../../core/workspace/surroundings.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { RocupError } from "../../system/base/errors.ts";
import { count } from "../../system/base/units.ts";
import { commandHint, pathArgument } from "../../system/host/command_hint.ts";
import { shortPath } from "../../system/host/paths.ts";
import { describeEnding } from "../../system/host/supervise.ts";

export interface ProofOptions {
  /** Only what this command passes with is kept. */
  test?: string[];
  /** Every root that passes its tests must still do so, and not only check. */
  prove?: boolean;
  /** In seconds, for each run. */
  timeout?: number;
}

export interface Proof {
  /** Tries the project with these changes made. `release` is the compiler that they move the pins to. */
  run(changes: EntryChange[], release?: Release): Promise<TrialResult>;
  /** What the proof says nothing about, among the files that these changes concern. */
  coverage(changes: EntryChange[]): Coverage;
}

export interface Coverage {
  /** Whether the changes reached any compiler or command at all. */
  wasRun: boolean;
  /** The affected roots that were not run, because they did not check before the changes. */
  failingBefore: string[];
  /** The files with a changed pin, if no root gets its compiler from any of them. */
  unusedPins: string[];
}

const PASSED: TrialResult = { verdict: "good", output: [] };

/** Throws unless something passes on the project as it stands, since otherwise a failure would prove nothing. */
export async function startProving(
  context: Context,
  workspace: Workspace,
  { trials, test, prove, timeout }: ProofOptions & { trials: Trials },
): Promise<Proof> {
  const synced = await syncWorkspace(context, workspace);
  const { own, compilers, failures } = synced;
  if (!own) throw failures[0];
  for (const failure of failures) context.log.warn(failure.message, failure);
  const roots = [
    ...readyRoots(synced, filesToCompile(workspace).map((file) => ({ file }))),
    ...await readyDependents(context, workspace),
  ];
  const { pins } = projectPins(workspace);
  const commands: RocCommand[] = prove ? ["check", "test"] : ["check"];

  const runOwnCommand = async (compiler: Compiler | undefined): Promise<TrialResult> =>
    test ? await runCommand(context, { test, timeout, compiler, quiet: true }) : PASSED;

  context.log.note("Trying the project as it stands");
  requirePassing(await trials.run([], () => runOwnCommand(compilers.length === 1 ? own.compiler : undefined)));
  const sound = new Map<RocCommand, ReadyRoot[]>();
  for (const command of commands) {
    const candidates = sound.get("check") ?? roots;
    const results = await trials.run([], () => runRoots(context, candidates, { command, timeout }));
    sound.set(command, candidates.filter((_, at) => results[at]?.status !== "failed"));
    if (!test && sound.get("check")?.length === 0) throw nothingChecks(context, results);
  }
  context.log.note(`  ${describeStanding(roots, sound, { test })}`);

  async function run(changes: EntryChange[], release?: Release): Promise<TrialResult> {
    const moved = release && await installForTrial(context, release);
    if (release && !moved) return { verdict: "skip", output: [] };
    requireStillApplicable(changes, "upgraded");
    const { changesPin, affects } = effectsOf(workspace, changes);
    const isOneCompiler = release
      ? pins.every((pin) => changesPin(pin) || pinMeans(context, pin, release))
      : compilers.length === 1;
    const asMoved = (root: ReadyRoot): ReadyRoot => moved && changesPin(root.pin) ? { ...root, compiler: moved } : root;
    const result = await trials.run(changes, async (): Promise<TrialResult> => {
      const ofCommand = await runOwnCommand(isOneCompiler ? moved ?? own?.compiler : undefined);
      for (const [command, some] of ofCommand.verdict === "good" ? sound : []) {
        const results = await runRoots(context, some.filter(affects).map(asMoved), {
          command,
          timeout,
          stopsAtFailure: true,
        });
        const failed = results.find(({ status }) => status === "failed");
        if (failed) {
          return {
            verdict: "bad",
            output: failureExcerpt(failed.output),
            culprit: commandHint`roc ${command} ${pathArgument(context, failed.file)}`,
          };
        }
      }
      return ofCommand;
    });
    const failure = `${result.culprit ? `\`${result.culprit}\`` : "it"} fails`;
    const success = coverage(changes).wasRun
      ? "it passes"
      : "nothing was run: it affects no app or package that checks";
    context.log.note(`  ${{ good: success, bad: failure, skip: "it is skipped" }[result.verdict]}`);
    return result;
  }

  function coverage(changes: EntryChange[]): Coverage {
    const { changesPin, affects } = effectsOf(workspace, changes);
    const affected = roots.filter(affects);
    const failing = affected.filter((root) => !sound.get("check")?.includes(root));
    const isPinUsed = test !== undefined || roots.some(({ pin }) => changesPin(pin));
    return {
      wasRun: test !== undefined || changes.length === 0 || affected.length > failing.length,
      failingBefore: failing.map(({ file }) => file),
      unusedPins: isPinUsed ? [] : changes.filter(({ kind }) => kind === "pin").map(({ file }) => file),
    };
  }
  return { run, coverage };
}

/** The roots elsewhere in the repository that use one of the project's packages by path. */
async function readyDependents(context: Context, workspace: Workspace): Promise<ReadyRoot[]> {
  const dependents = findDependents(context, workspace);
  if (!dependents) return [];
  return readyRoots(
    await syncWorkspace(context, dependents.workspace, { only: dependents.files }),
    dependents.files.map((file) => ({ file })),
  );
}

function requirePassing({ verdict, output, ending }: TrialResult): void {
  if (verdict === "good") return;
  throw new RocupError("the command fails on the project as it stands, so it cannot test an upgrade", {
    details: [...output, ...ending ? [`it ${describeEnding(ending)}`] : []],
    hints: [
      ...hintsForStatus(ending),
      "no file was changed; fix that first, or let the compiler judge each root: rocup upgrade --prove",
    ],
  });
}

function nothingChecks(context: Context, [first]: RootResult[]): RocupError {
  return new RocupError("no root checks as it stands, so nothing could prove an upgrade", {
    details: first ? [`${shortPath(context, first.file)}:`, ...failureExcerpt(first.output)] : [],
    hints: [
      "no file was changed; to see every failure: rocup check",
      "to find a compiler that fits: rocup pin --search",
    ],
  });
}

function describeStanding(roots: ReadyRoot[], sound: Map<RocCommand, ReadyRoot[]>, { test }: ProofOptions): string {
  const passes = [...sound].map(([command, some]) =>
    `\`roc ${command}\` on ${some.length} of ${count(roots.length, "root")}`
  );
  return `it passes ${[...test ? ["the command"] : [], ...passes].join(", and ")}`;
}
