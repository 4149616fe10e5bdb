/** Which files a proof runs the compiler on, and which of them pass before any upgrade. Only those can verify one. */
import type { Context } from "../../core/cache/context.ts";
import { hasTests } from "../../core/headers/imports.ts";
import { type Synced, syncWorkspace } from "../../core/provision/sync.ts";
import { failureExcerpt } from "../../core/trials/compiler_output.ts";
import { findTargets, type RocCommand } from "../../core/trials/find_targets.ts";
import { refuseIfDiskWasFull } from "../../core/trials/full_disk.ts";
import { fileToSync, type ReadyRoot, readyRoots } from "../../core/trials/ready_roots.ts";
import type { RootResult } from "../../core/trials/run_root.ts";
import { runRoots } from "../../core/trials/run_roots.ts";
import { selectFiles, type Selection } from "../../core/trials/select_roots.ts";
import { type CompileTarget, readModuleText } from "../../core/workspace/imports.ts";
import { noteIgnored, ROCUP_IGNORE_FILE } from "../../core/workspace/rocupignore.ts";
import { findDependents } from "../../core/workspace/surroundings.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { RocupError } from "../../system/base/errors.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { count } from "../../system/base/units.ts";
import { shortPath } from "../../system/host/paths.ts";

export interface ProofFiles {
  own: ProofTarget[];
  /** The roots elsewhere in the repository that use one of the project's packages by path, and their tests. */
  dependents?: { workspace: Workspace; targets: ProofTarget[] };
}

interface ProofTarget extends CompileTarget {
  /** False for a file that is only tested. `roc check` rejects a file that has nothing but tests. */
  isChecked: boolean;
}

export type ProofRoot = ReadyRoot & ProofTarget;

/** The files that have to keep passing each command. */
export type Baseline = Record<RocCommand, ProofRoot[]>;

/** `command` is `test` if the proof runs tests as well. Files that `.rocupignore` lists are left out. */
export function findProofFiles(context: Context, workspace: Workspace, command: RocCommand): ProofFiles {
  const selection = selectFiles(workspace);
  noteIgnored(context, selection.ignored);
  const own = proofTargets(context, selection, command);
  const dependents = findDependents(context, workspace);
  if (!dependents) return { own };
  const targets = proofTargets(context, selectFiles(dependents.workspace), command)
    .filter((target) => dependents.files.includes(fileToSync(target)) && !own.some(({ file }) => file === target.file));
  return { own, dependents: { workspace: dependents.workspace, targets } };
}

function proofTargets(context: Context, selection: Selection, command: RocCommand): ProofTarget[] {
  const targetsOf = (each: RocCommand): CompileTarget[] =>
    findTargets(context, [selection], each).flatMap(({ targets }) => targets);
  const checked = new Set(targetsOf("check").map(({ file }) => file));
  return targetsOf(command).map((target) => ({ ...target, isChecked: checked.has(target.file) }));
}

/** The whole project is synced, because the user's command may need any of it. */
export async function syncProofFiles(
  context: Context,
  workspace: Workspace,
  { own, dependents }: ProofFiles,
): Promise<{ synced: Synced; roots: ProofRoot[] }> {
  const synced = await syncWorkspace(context, workspace, { also: own.map(fileToSync) });
  if (!synced.own) throw synced.failures[0];
  for (const failure of synced.failures) context.log.warn(failure.message, failure);
  if (!dependents) return { synced, roots: readyRoots(synced, own) };
  const outside = await syncWorkspace(context, dependents.workspace, { only: dependents.targets.map(fileToSync) });
  return { synced, roots: [...readyRoots(synced, own), ...readyRoots(outside, dependents.targets)] };
}

/** Throws if nothing passes, unless the user's command is there to verify the upgrades. */
export async function findBaseline(
  context: Context,
  roots: ProofRoot[],
  { runsTests, hasCommand, timeout }: { runsTests?: boolean; hasCommand: boolean; timeout?: number },
): Promise<Baseline> {
  let firstFailure: RootResult | undefined;
  async function keepPassing(command: RocCommand, candidates: ProofRoot[]): Promise<ProofRoot[]> {
    const results = await runRoots(context, candidates, { command, timeout });
    refuseIfDiskWasFull(context, results);
    firstFailure ??= results.find(({ status }) => status === "failed");
    return candidates.filter((_, at) => results[at]?.status !== "failed");
  }
  const toCheck = roots.filter(({ isChecked }) => isChecked);
  const check = await keepPassing("check", toCheck);
  const toTest = runsTests ? roots.filter((root) => check.includes(root) || isModuleWithTests(root)) : [];
  const test = await keepPassing("test", toTest);
  if (!hasCommand && check.length + test.length === 0) throw nothingPasses(context, firstFailure);

  const passes = [
    ...hasCommand ? ["the command"] : [],
    `\`roc check\` on ${check.length} of ${count(toCheck.length, "root")}`,
    ...runsTests ? [`\`roc test\` on ${test.length} of ${count(roots.length, "file")}`] : [],
  ];
  context.log.note(`  it passes ${passes.join(", and ")}`);
  return { check, test };
}

function isModuleWithTests({ file, reader }: ProofRoot): boolean {
  if (!reader || unless(isUnusable, () => reader.read(file))?.isRoot !== false) return false;
  return hasTests(readModuleText(reader, file) ?? "");
}

function nothingPasses(context: Context, failure: RootResult | undefined): RocupError {
  if (!failure) {
    return new RocupError("there is no app or package to verify an upgrade with", {
      hints: [`check ${ROCUP_IGNORE_FILE}; to upgrade without verifying: rocup upgrade`],
    });
  }
  return new RocupError("`roc check` already fails for every app and package, so nothing can verify an upgrade", {
    details: [`${shortPath(context, failure.file)}:`, ...failureExcerpt(failure.output)],
    hints: [
      "no file was changed; to see every failure: rocup check",
      "to find a compiler that fits: rocup pin --search",
    ],
  });
}
