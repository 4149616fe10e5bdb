/** Finding the newest state of a project that its own command passes with. */
import { RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { syncProject } from "../projects/sync.ts";
import type { Release } from "../releases/release.ts";
import { searchRange } from "./bisect_search.ts";
import { changesOf, compilerMove, type Move, type Upgrade } from "./moves.ts";
import type { Outdated } from "./outdated.ts";
import { type CompilerStatus, stepsToward } from "./outdated_compiler.ts";
import type { TrialResult, Trials } from "./trial.ts";
import { compareUrl, installForTrial } from "./trial_compiler.ts";

export interface HeldBack extends Move {
  /** The end of what the failing command printed. */
  output: string[];
  /** For the compiler: the oldest that fails, and the page of the commits that it brought. */
  firstBad?: string;
  compareUrl?: string;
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
    const isOneCompiler = moved ? status?.otherPins.length === 0 : compilers.length === 1;
    const compiler = moved ? await installForTrial(context, moved) : own?.compiler;
    const result = await trials.run({
      changes: changesOf(moves),
      compiler: isOneCompiler ? compiler : undefined,
      quiet: true,
    });
    context.log.note(result.verdict === "good" ? "  it passes" : "  it fails");
    results.set(state, result);
    return result;
  }

  const { verdict, output } = await test([]);
  if (verdict === "good") return { context, status, test };
  throw new RocupError("the command fails on the project as it stands, so it can prove no upgrade", {
    details: output,
    hints: ["no file was changed; fix that first, or upgrade without a command"],
  });
}

/** All together, since new packages and a new compiler may need each other; failing that, one at a time. */
export async function prove(prover: Prover, upgrades: Upgrade[]): Promise<Proven> {
  if ((await prover.test(upgrades)).verdict === "good") return { kept: upgrades, heldBack: [] };
  const packages = upgrades.filter(({ kind }) => kind === "package");
  const compiler = upgrades.find(({ kind }) => kind === "compiler");
  const first = await provePackages(prover, packages, []);
  if (!compiler) return first;

  const { kept: [moved], heldBack } = await proveCompiler(prover, compiler, first.kept);
  // A package that failed with the old compiler may be made for a newer one.
  const { kept, heldBack: held } = moved && first.heldBack.length > 0
    ? await provePackages(prover, packages.filter((move) => !first.kept.includes(move)), [moved, ...first.kept])
    : { ...first, kept: [...moved ? [moved] : [], ...first.kept] };
  return { kept, heldBack: [...heldBack, ...held] };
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
      if (move === upgrade) proven.heldBack.push({ ...move, output });
    }
  }
  return proven;
}

async function proveCompiler({ context, status, test }: Prover, newest: Move, packages: Move[]): Promise<Proven> {
  const { verdict, output } = await test([newest, ...packages]);
  if (verdict === "good" || !status || !newest.release) return { kept: [newest], heldBack: [] };

  const { start, between } = await stepsToward(context, status.pins, newest.release);
  const tried = new Map<Release | undefined, { move: Move; output: string[] }>();
  const range = { lastGood: start, untested: between, firstBad: newest.release };
  const { lastGood, firstBad } = await searchRange<Release | undefined>(range, async (release) => {
    const compiler = release && await installForTrial(context, release);
    if (!release || !compiler) return "skip";
    const move = compilerMove(status, release, compiler);
    const result = await test([move, ...packages]);
    tried.set(release, { move, output: result.output });
    return result.verdict;
  });
  const good = tried.get(lastGood)?.move;
  const held: HeldBack = {
    ...newest,
    output: tried.get(firstBad)?.output ?? output,
    firstBad: firstBad?.version,
    compareUrl: lastGood && firstBad && compareUrl(lastGood, firstBad),
  };
  return { kept: good ? [good] : [], heldBack: [held] };
}
