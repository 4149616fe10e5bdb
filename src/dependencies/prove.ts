/** Finding the newest state of a project that its own command passes with. */
import { RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { pinMeans } from "../projects/choose_compiler.ts";
import { requireStillApplicable } from "../projects/edits/file_edits.ts";
import { syncProject } from "../projects/sync.ts";
import type { Release } from "../releases/release.ts";
import { searchRange } from "../trials/bisect_search.ts";
import type { TrialResult, Trials } from "../trials/trial.ts";
import { compareUrl, installForTrial } from "../trials/trial_compiler.ts";
import { changesOf, compilerMove, type Move, type Upgrade } from "./moves.ts";
import type { Outdated } from "./outdated.ts";
import { type CompilerStatus, stepsToward } from "./outdated_compiler.ts";

export interface HeldBack extends Move {
  /** The end of what the failing command printed. */
  output: string[];
  /** For the compiler: the oldest that fails, and the page of the commits that it brought. */
  firstBad?: string;
  compareUrl?: string;
  /** Those just before `firstBad` that could not be judged, any of which may be the first bad one. */
  skipped?: string[];
  /** The command asked to skip it, and found nothing bad. */
  isUnjudged?: boolean;
}

export interface Proven {
  kept: Move[];
  heldBack: HeldBack[];
}

export interface Prover {
  context: Context;
  status?: CompilerStatus;
  /** Runs the command with these moves made. No state is run twice. */
  test(moves: Move[]): Promise<TrialResult>;
}

/** Throws unless the command passes on the project as it stands, since otherwise a failure would prove nothing. */
export async function startProving(context: Context, outdated: Outdated, trials: Trials): Promise<Prover> {
  const { project, compiler: status } = outdated;
  const { own, compilers, failures } = await syncProject(context, project.folder);
  if (!own) throw failures[0];
  for (const failure of failures) context.log.warn(failure.message, failure);

  const results = new Map<string, TrialResult>();
  async function test(moves: Move[]): Promise<TrialResult> {
    const state = moves.map(({ name, to }) => `${name} ${to}`).sort().join(", ");
    const known = results.get(state);
    if (known) return known;
    context.log.note(moves.length > 0 ? `Trying ${state}` : "Trying the project as it stands");
    const moved = moves.find(({ release }) => release)?.release;
    const pins = [...status?.pins ?? [], ...status?.otherPins ?? []];
    const changes = changesOf(moves);
    requireStillApplicable(changes);
    const isOneCompiler = moved
      ? pins.every((pin) =>
        changes.some(({ file, name }) => file === pin.file && name === undefined) || pinMeans(context, pin, moved)
      )
      : compilers.length === 1;
    const compiler = moved ? await installForTrial(context, moved) : own?.compiler;
    const result = await trials.run({
      changes,
      compiler: isOneCompiler ? compiler : undefined,
      quiet: true,
    });
    context.log.note({ good: "  it passes", bad: "  it fails", skip: "  it is skipped" }[result.verdict]);
    results.set(state, result);
    return result;
  }

  const { verdict, output } = await test([]);
  if (verdict === "good") return { context, status, test };
  throw new RocupError("the command fails on the project as it stands, so it cannot test an upgrade", {
    details: output,
    hints: ["no file was changed; fix that first, or upgrade without a command"],
  });
}

/** All together, since new packages and a new compiler may need each other; failing that, one at a time. */
export async function prove(prover: Prover, upgrades: Upgrade[]): Promise<Proven> {
  if ((await prover.test(upgrades)).verdict === "good") return { kept: upgrades, heldBack: [] };
  const packages = upgrades.filter(({ kind }) => kind === "package");
  const compiler = upgrades.find(({ kind }) => kind === "compiler");
  const together = (await prover.test(packages)).verdict === "good";
  const first = together ? { kept: packages, heldBack: [] } : await provePackages(prover, packages, []);
  if (!compiler) return first;

  // A package that failed with the old compiler may be made for a newer one.
  const { kept, heldBack } = await proveCompiler(prover, compiler, together ? [packages] : [first.kept, packages]);
  if (kept.length === 0) return { kept: first.kept, heldBack: [...heldBack, ...first.heldBack] };
  const last = await provePackages(prover, packages.filter((move) => !kept.includes(move)), kept);
  return { kept: last.kept, heldBack: [...heldBack, ...last.heldBack] };
}

/** Adds each package to the moves that have passed so far, in place of any smaller move of the same package. */
async function provePackages(prover: Prover, upgrades: Upgrade[], passed: Move[]): Promise<Proven> {
  const proven: Proven = { kept: passed, heldBack: [] };
  for (const upgrade of upgrades) {
    for (const move of upgrade.fallback ? [upgrade, upgrade.fallback] : [upgrade]) {
      const moves = [...proven.kept.filter(({ name }) => name !== move.name), move];
      const { verdict, output } = await prover.test(moves);
      if (verdict === "good") {
        proven.kept = moves;
        break;
      }
      if (move === upgrade) proven.heldBack.push({ ...move, output, isUnjudged: verdict === "skip" });
    }
  }
  return proven;
}

/** A compiler is good if it passes with any of these sets of packages. Keeps the newest such, with its set. */
async function proveCompiler({ context, status, test }: Prover, newest: Move, packageSets: Move[][]): Promise<Proven> {
  async function judge(move: Move): Promise<TrialResult & { moves: Move[] }> {
    const results = [];
    for (const packages of packageSets) {
      const moves = [move, ...packages];
      const result = { ...await test(moves), moves };
      if (result.verdict === "good") return result;
      results.push(result);
    }
    return results[0] ?? { verdict: "skip", output: [], moves: [] };
  }
  const last = await judge(newest);
  if (last.verdict === "good" || !status || !newest.release) return { kept: last.moves, heldBack: [] };

  const { start, between } = await stepsToward(context, status.pins, newest.release);
  const tried = new Map<Release | undefined, typeof last>([[newest.release, last]]);
  const range = { lastGood: start, untested: between, firstBad: newest.release };
  const { lastGood, untested, firstBad } = await searchRange<Release | undefined>(range, async (release) => {
    const compiler = release && await installForTrial(context, release);
    if (!release || !compiler) return "skip";
    const result = await judge(compilerMove(status, release, compiler));
    tried.set(release, result);
    return result.verdict;
  });
  const { verdict, output } = tried.get(firstBad) ?? last;
  const blame = verdict === "skip" ? { isUnjudged: true } : {
    firstBad: firstBad?.version,
    skipped: untested.flatMap((release) => release?.version ?? []),
    compareUrl: lastGood && firstBad && compareUrl(lastGood, firstBad),
  };
  return { kept: tried.get(lastGood)?.moves ?? [], heldBack: [{ ...newest, output, ...blame }] };
}
