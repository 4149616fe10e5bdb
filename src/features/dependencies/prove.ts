/**
 * Verifies possible upgrades. The compiler runs in one scratch copy of the project, first unchanged, to learn what
 * passes today, and then with each set of changes. The user's own command, if there is one, runs in the project itself.
 */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { type ScratchCopy, withScratchCopy } from "../../core/edit/scratch_copy.ts";
import type { EntryChange } from "../../core/headers/edit_entries.ts";
import { writtenPin } from "../../core/headers/find_pin.ts";
import type { Synced } from "../../core/provision/sync.ts";
import type { Release } from "../../core/releases/release.ts";
import { failureExcerpt } from "../../core/trials/compiler_output.ts";
import { refuseIfDiskWasFull } from "../../core/trials/full_disk.ts";
import { fileToSync } from "../../core/trials/ready_roots.ts";
import { runRoots } from "../../core/trials/run_roots.ts";
import type { Trials } from "../../core/trials/trial.ts";
import { hintsForStatus, runCommand, type TrialResult } from "../../core/trials/trial_command.ts";
import { installForTrial } from "../../core/trials/trial_compiler.ts";
import { pinMeans } from "../../core/workspace/compiler_request.ts";
import { afterEdits, effectsOf, findNewRocFiles } from "../../core/workspace/edits.ts";
import { projectPins } from "../../core/workspace/pins.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { RocupError } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { commandHint, pathArgument } from "../../system/host/command_hint.ts";
import { describeEnding } from "../../system/host/supervise.ts";
import { type Baseline, findBaseline, findProofFiles, type ProofRoot, syncProofFiles } from "./proof_baseline.ts";

export interface ProofOptions {
  /** Only the upgrades that this command passes with are kept. */
  test?: string[];
  /** Every test that passes today must still pass. Without this, the roots only have to check. */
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
  /** The affected files that were not run, because they already failed before the changes. */
  failingBefore: string[];
  /** The files with a changed pin, if no root gets its compiler from any of them. */
  unusedPins: string[];
  /** The files that the user has changed or created since the copy was made. The proof did not see those edits. */
  changedMeanwhile: string[];
}

/** `trials` is needed if there is a command to `test` with. */
export interface ProofJob extends ProofOptions {
  trials?: Trials;
}

const PASSED: TrialResult = { verdict: "good", output: [] };

/** Throws unless something passes on the unchanged project, since otherwise a failure would prove nothing. */
export function withProof<T>(
  context: Context,
  workspace: Workspace,
  job: ProofJob & { work(proof: Proof): Promise<T> },
): Promise<T> {
  const files = findProofFiles(context, workspace, job.prove ? "test" : "check");
  const targets = [...files.own, ...files.dependents?.targets ?? []];
  // The copy is made before any download, so that it holds the files as they were when the user gave the command.
  return withScratchCopy(context, { reader: workspace.reader, targets }, async (copy) => {
    const { synced, roots } = await syncProofFiles(context, workspace, files);
    const inCopy = roots.map((root) => ({ ...root, copy }));
    return await job.work(await startProof(context, synced, { ...job, copy, roots: inCopy }));
  });
}

async function startProof(
  context: Context,
  { workspace, own, compilers }: Synced,
  job: ProofJob & { roots: ProofRoot[]; copy: ScratchCopy },
): Promise<Proof> {
  const { roots, copy, trials, test, prove, timeout } = job;
  const { pins } = projectPins(workspace);
  async function runOwnCommand(changes: EntryChange[], compiler: Compiler | undefined): Promise<TrialResult> {
    if (!test || !trials) return PASSED;
    return await trials.run(changes, () => runCommand(context, { test, timeout, compiler, quiet: true }));
  }

  context.log.note("Trying the project without any upgrade");
  requirePassing(await runOwnCommand([], compilers.length === 1 ? own?.compiler : undefined));
  const baseline = await findBaseline(context, roots, { runsTests: prove, hasCommand: test !== undefined, timeout });
  const passing = new Set([...baseline.check, ...baseline.test]);

  function affectedBy(changes: EntryChange[]): (root: ProofRoot) => boolean {
    const { changesPin, affects } = effectsOf(workspace, changes);
    // A file that is only tested, and needs no `--main`, uses no header at all.
    return (root) => root.isChecked || root.main ? affects({ ...root, file: fileToSync(root) }) : changesPin(root.pin);
  }

  function wasRun(changes: EntryChange[]): boolean {
    return test !== undefined || changes.length === 0 || [...passing].some(affectedBy(changes));
  }

  async function run(changes: EntryChange[], release?: Release): Promise<TrialResult> {
    const moved = release && await installForTrial(context, release);
    if (release && !moved) return { verdict: "skip", output: [] };
    const { changesPin } = effectsOf(workspace, changes);
    const isOneCompiler = release
      ? pins.every((pin) => changesPin(pin) || pinMeans(context, pin, release))
      : compilers.length === 1;
    const { reader } = afterEdits(workspace, changes);
    const upgraded = (some: ProofRoot[]): ProofRoot[] =>
      some.filter(affectedBy(changes))
        .map((root) => ({ ...root, reader, compiler: moved && changesPin(root.pin) ? moved : root.compiler }));

    let result = await runOwnCommand(changes, isOneCompiler ? moved ?? own?.compiler : undefined);
    if (result.verdict === "good") {
      const runs = { check: upgraded(baseline.check), test: upgraded(baseline.test) };
      result = await copy.withChanges(changes, () => findFailure(context, runs, timeout)) ?? result;
    }
    const failure = `${result.culprit ? `\`${result.culprit}\`` : "it"} fails`;
    const success = wasRun(changes) ? "it passes" : "nothing was run: it affects no app or package that checks";
    context.log.note(`  ${{ good: success, bad: failure, skip: "it is skipped" }[result.verdict]}`);
    return result;
  }

  function findChangedFiles(): string[] {
    const changedPins = pins.filter(({ file, text }) => unless(isUnusable, () => writtenPin(file)) !== text);
    const created = workspace.isWidened ? [] : findNewRocFiles(workspace);
    return [...new Set([...copy.findChangedOriginals(), ...changedPins.map(({ file }) => file), ...created])];
  }

  function coverage(changes: EntryChange[]): Coverage {
    const { changesPin } = effectsOf(workspace, changes);
    const isPinUsed = test !== undefined || roots.some(({ pin }) => changesPin(pin));
    return {
      wasRun: wasRun(changes),
      failingBefore: roots.filter(affectedBy(changes)).filter((root) => !passing.has(root)).map(({ file }) => file),
      unusedPins: isPinUsed ? [] : changes.filter(({ kind }) => kind === "pin").map(({ file }) => file),
      changedMeanwhile: changes.length > 0 ? findChangedFiles() : [],
    };
  }
  return { run, coverage };
}

/** Checks first, since that is quicker, and stops at the first file that fails. */
async function findFailure(context: Context, runs: Baseline, timeout?: number): Promise<TrialResult | undefined> {
  for (const command of ["check", "test"] as const) {
    const results = await runRoots(context, runs[command], { command, timeout, stopsAtFailure: true });
    const failed = results.find(({ status }) => status === "failed");
    if (!failed) continue;
    refuseIfDiskWasFull(context, results);
    const culprit = commandHint`roc ${command} ${pathArgument(context, failed.file)}`;
    return { verdict: "bad", output: failureExcerpt(failed.output), culprit };
  }
  return undefined;
}

function requirePassing({ verdict, output, ending }: TrialResult): void {
  if (verdict === "good") return;
  throw new RocupError("the command already fails without any upgrade, so it cannot test one", {
    details: [...output, ...ending ? [`it ${describeEnding(ending)}`] : []],
    hints: [
      ...hintsForStatus(ending),
      "no file was changed; fix that first, or verify with the compiler alone: rocup upgrade --prove",
    ],
  });
}
