/** Putting a state of the project to the test of the user's own command. */
import { RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import type { EntryChange } from "../headers/edit_entries.ts";
import { describeEnding } from "../host/supervise.ts";
import { pinMeans } from "../projects/choose_compiler.ts";
import { requireStillApplicable } from "../projects/edits/file_edits.ts";
import { syncProject } from "../projects/sync.ts";
import type { Release } from "../releases/release.ts";
import type { Trials } from "../trials/trial.ts";
import { hintsForStatus, runCommand, type TrialResult } from "../trials/trial_command.ts";
import { installForTrial } from "../trials/trial_compiler.ts";
import type { Outdated } from "./outdated.ts";

export interface ProofOptions {
  /** Only what this command passes with is kept. */
  test?: string[];
  /** In seconds, for each run. */
  timeout?: number;
}

/** Tries the project with these changes made. `release` is the compiler that they move the pins to. */
export type Proof = (changes: EntryChange[], release?: Release) => Promise<TrialResult>;

/** Throws unless the command passes on the project as it stands, since otherwise a failure would prove nothing. */
export async function startProving(
  context: Context,
  { project, compiler: status }: Outdated,
  { trials, test = [], timeout }: ProofOptions & { trials: Trials },
): Promise<Proof> {
  const { own, compilers, failures } = await syncProject(context, project.folder);
  if (!own) throw failures[0];
  for (const failure of failures) context.log.warn(failure.message, failure);

  const pins = [...status?.pins ?? [], ...status?.otherPins ?? []];
  const proof: Proof = async (changes, moved) => {
    const isOneCompiler = moved
      ? pins.every((pin) =>
        changes.some(({ file, name }) => file === pin.file && name === undefined) || pinMeans(context, pin, moved)
      )
      : compilers.length === 1;
    const compiler = moved ? await installForTrial(context, moved) : own.compiler;
    requireStillApplicable(changes, "upgraded");
    const command = { test, timeout, compiler: isOneCompiler ? compiler : undefined, quiet: true };
    const result = await trials.run(changes, () => runCommand(context, command));
    context.log.note({ good: "  it passes", bad: "  it fails", skip: "  it is skipped" }[result.verdict]);
    return result;
  };

  context.log.note("Trying the project as it stands");
  const { verdict, output, ending } = await proof([]);
  if (verdict === "good") return proof;
  throw new RocupError("the command fails on the project as it stands, so it cannot test an upgrade", {
    details: [...output, ...ending ? [`it ${describeEnding(ending)}`] : []],
    hints: [...hintsForStatus(ending), "no file was changed; fix that first, or upgrade without a command"],
  });
}
