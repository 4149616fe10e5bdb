/** Putting a state of the project to the test: of the compiler on its roots, and of the user's own command. */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { requireStillApplicable } from "../../core/edit/file_edits.ts";
import type { EntryChange } from "../../core/headers/edit_entries.ts";
import type { Pin } from "../../core/headers/find_pin.ts";
import { createGraph, type Graph, reach } from "../../core/packages/graph.ts";
import { syncNeeded } from "../../core/provision/sync.ts";
import type { Release } from "../../core/releases/release.ts";
import { type ReadyRoot, readyRoots } from "../../core/trials/ready_roots.ts";
import { type RocCommand, type RootResult, runRoots } from "../../core/trials/run_roots.ts";
import { rootsOf } from "../../core/trials/select_roots.ts";
import type { Trials } from "../../core/trials/trial.ts";
import { hintsForStatus, lastLines, runCommand, type TrialResult } from "../../core/trials/trial_command.ts";
import { installForTrial } from "../../core/trials/trial_compiler.ts";
import { pinMeans } from "../../core/workspace/compiler_request.ts";
import { neededCompilers } from "../../core/workspace/needed_compilers.ts";
import { readProjectPins } from "../../core/workspace/pins.ts";
import type { Project } from "../../core/workspace/project.ts";
import { RocupError } from "../../system/base/errors.ts";
import { SILENT_LOG } from "../../system/base/log.ts";
import { count } from "../../system/base/units.ts";
import { commandHint, pathArgument } from "../../system/host/command_hint.ts";
import { shortPath } from "../../system/host/paths.ts";
import { describeEnding } from "../../system/host/supervise.ts";
import { surroundingsOf } from "./judge_edit.ts";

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
  /** The roots that these changes touch, and that prove nothing since they do not check as they stand. */
  unproved(changes: EntryChange[]): string[];
}

const PASSED: TrialResult = { verdict: "good", output: [] };

/** Throws unless something passes on the project as it stands, since otherwise a failure would prove nothing. */
export async function startProving(
  context: Context,
  project: Project,
  { trials, test, prove, timeout }: ProofOptions & { trials: Trials },
): Promise<Proof> {
  const { own, compilers, failures } = await syncNeeded(context, project, await neededCompilers(context, project));
  if (!own) throw failures[0];
  for (const failure of failures) context.log.warn(failure.message, failure);
  const roots = await rootsToProve(context, project);
  const { pins } = readProjectPins(project);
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
    requireStillApplicable(changes, "upgraded");
    const isOneCompiler = release
      ? pins.every((pin) => movesPin(changes, pin) || pinMeans(context, pin, release))
      : compilers.length === 1;
    const isTouched = touchedFinder(context, changes);
    const asMoved = (root: ReadyRoot): ReadyRoot =>
      moved && movesCompiler(context, changes, root) ? { ...root, compiler: moved } : root;
    const result = await trials.run(changes, async (): Promise<TrialResult> => {
      const ofCommand = await runOwnCommand(isOneCompiler ? moved ?? own?.compiler : undefined);
      for (const [command, some] of ofCommand.verdict === "good" ? sound : []) {
        const results = await runRoots(context, some.filter(isTouched).map(asMoved), {
          command,
          timeout,
          stopsAtFailure: true,
        });
        const failed = results.find(({ status }) => status === "failed");
        if (failed) {
          return {
            verdict: "bad",
            output: lastLines(failed.output),
            culprit: commandHint`roc ${command} ${pathArgument(context, failed.file)}`,
          };
        }
      }
      return ofCommand;
    });
    const failure = `${result.culprit ? `\`${result.culprit}\`` : "it"} fails`;
    context.log.note(`  ${{ good: "it passes", bad: failure, skip: "it is skipped" }[result.verdict]}`);
    return result;
  }
  const broken = roots.filter((root) => !sound.get("check")?.includes(root));
  return { run, unproved: (changes) => broken.filter(touchedFinder(context, changes)).map(({ file }) => file) };
}

/** The project's own, and those elsewhere in its repository that name one of them by path. */
async function rootsToProve(context: Context, project: Project): Promise<ReadyRoot[]> {
  // The sync before this has said all that there is to say of the project.
  const { roots } = await readyRoots({ ...context, log: SILENT_LOG }, { project, files: rootsOf(project) });
  const around = surroundingsOf(context, project);
  const graph = createGraph(around?.roots);
  const files = [...around?.roots.keys() ?? []].filter((file) =>
    !project.roots.has(file) && reachesAny(graph, file, project.roots)
  );
  return around && files.length > 0
    ? [...roots, ...(await readyRoots(context, { project: around, files })).roots]
    : roots;
}

function reachesAny(graph: Graph, file: string, others: { has(file: string): boolean }): boolean {
  return reach([graph.file(file)]).some(({ source }) => others.has(source?.file ?? ""));
}

function movesPin(changes: EntryChange[], pin: Pin): boolean {
  return changes.some(({ kind, file }) => kind === "pin" && file === pin.file);
}

/** A root with no pin has its compiler from the project's other pins, and moves with those. */
function movesCompiler(context: Context, changes: EntryChange[], { pin, compiler }: ReadyRoot): boolean {
  if (pin) return movesPin(changes, pin);
  return changes.filter((change) => change.kind === "pin").some(({ file, from }) =>
    from && compiler && pinMeans(context, { file, line: 1, text: from }, compiler)
  );
}

/** A root is touched by a change to its compiler, to its header, or to a header that it names by path. */
function touchedFinder(context: Context, changes: EntryChange[]): (root: ReadyRoot) => boolean {
  const graph = createGraph();
  const edited = new Set(changes.map(({ file }) => file));
  return (root) => movesCompiler(context, changes, root) || reachesAny(graph, root.file, edited);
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
    details: first ? [`${shortPath(context, first.file)}:`, ...lastLines(first.output)] : [],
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
