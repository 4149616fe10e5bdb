/** Which of the planned upgrades to keep: the newest that the compiler's rules allow, and that pass the proof if any. */
import type { Context } from "../../core/cache/context.ts";
import { compareUrl } from "../../core/releases/identity.ts";
import type { Release } from "../../core/releases/release.ts";
import { searchRange, type Verdict } from "../../core/trials/bisect_search.ts";
import type { TrialResult } from "../../core/trials/trial_command.ts";
import { installForTrial } from "../../core/trials/trial_compiler.ts";
import { isInside, shortPath } from "../../system/host/paths.ts";
import { describeEnding } from "../../system/host/supervise.ts";
import { changesOf, compilerMove, type Move, packageMoves, type Plan, replacementsIn } from "./moves.ts";
import { type CompilerStatus, stepsToward } from "./outdated_compiler.ts";
import type { Proof } from "./prove.ts";
import { type EditResolver, type PlannedChange, type Resolution, RUN_AT_TOP } from "./resolve_edit.ts";
import { searchUpgrades } from "./search_upgrades.ts";

export interface HeldBack extends Move {
  why: string;
  /** The end of what the failing command printed, or the entries that conflict. */
  output: string[];
  /** For the compiler: the oldest that fails, and the page of the commits that it brought. */
  firstBad?: string;
  compareUrl?: string;
  /** Those just before `firstBad` that could not be judged, any of which may be the first bad one. */
  skipped?: string[];
}

export interface Chosen {
  kept: Move[];
  heldBack: HeldBack[];
  resolution: Resolution;
}

export interface Judges {
  resolve: EditResolver;
  proof?: Proof;
  status?: CompilerStatus;
}

/** What came of one combination of moves. */
interface Attempt extends TrialResult {
  moves: Move[];
  resolution: Resolution;
}

type Judge = (moves: Move[]) => Promise<Attempt>;

/** A combination costs a run of the user's tests with a proof, and next to nothing without. */
const COMBINATIONS = { proved: 24, unproved: 200 };
/** A compiler that fails is tried again with each of this many packages that failed without it. */
const PARTNERS = 3;

export async function chooseUpgrades(context: Context, { compiler, packages }: Plan, judges: Judges): Promise<Chosen> {
  const { proof, status } = judges;
  const mustMend = await findMendable(packages, judges.resolve);
  const judge = rememberingJudge(context, { ...judges, resolve: (changes) => judges.resolve(changes, mustMend) });
  const search = (choices: Move[][], start: Move[] = []): Promise<Move[]> =>
    searchUpgrades({
      choices,
      start,
      passes: async (moves) => (await judge(moves)).verdict === "good",
      patience: proof ? COMBINATIONS.proved : COMBINATIONS.unproved,
    });
  let picked = await search([...packages, ...compiler ? [[compiler]] : []]);

  const heldBack: HeldBack[] = [];
  if (compiler && status && !picked.includes(compiler)) {
    // A package that failed with the old compiler may be made for a newer one.
    const raised = packages.filter((options) => !picked.includes(options[0] as Move)).map((options) =>
      withNewest(picked, options)
    );
    const sets = [picked, ...raised.slice(0, PARTNERS), packages.flatMap((options) => options.slice(0, 1))];
    const { held, passing: [older, ...others] } = await searchCompilers(
      context,
      { newest: compiler, status, sets },
      judge,
    );
    heldBack.push(...held);
    if (older) picked = await search([...packages, [older]], [older, ...others]);
  }

  const { resolution } = await judge(picked);
  for (const options of packages) {
    const newest = options[0] as Move;
    const attempt = await judge(withNewest(picked, options));
    if (attempt.verdict !== "good") heldBack.push({ ...newest, ...whyHeldBack(context, attempt, resolution) });
  }
  const kept = [...picked.filter(({ release }) => release), ...packageMoves(context, resolution.changes)];
  return { kept, heldBack, resolution };
}

/** The roots with a conflict that the newest releases do not end, and that some older ones do. */
async function findMendable(choices: Move[][], resolve: EditResolver): Promise<string[]> {
  const mendable: string[] = [];
  for (const { file } of (await resolve(changesOf(choices.flatMap((options) => options.slice(0, 1))))).unmended) {
    const passes = async (moves: Move[]): Promise<boolean> => {
      const { changes, rejections, failures } = await resolve(changesOf(moves), [file]);
      return rejections.length + failures.length === 0 && changes.some((change) => change.file === file);
    };
    if ((await searchUpgrades({ choices, passes, patience: COMBINATIONS.proved })).length > 0) mendable.push(file);
  }
  return mendable;
}

function withNewest(picked: Move[], options: Move[]): Move[] {
  return [...picked.filter((move) => !options.includes(move)), ...options.slice(0, 1)];
}

/** No state of the files is proved twice, however it was arrived at. With no changes the project passes. */
function rememberingJudge(context: Context, { resolve, proof }: Judges): Judge {
  const resolutions = new Map<string, Resolution>();
  const results = new Map<string, TrialResult>([["", { verdict: "good", output: [] }]]);
  const keyOf = (changes: PlannedChange[]): string =>
    changes.map((change) => `${change.file} ${change.kind === "pin" ? "" : change.name} ${change.to}`).sort().join(
      "\n",
    );
  return async (moves) => {
    const asked = changesOf(moves);
    const resolution = resolutions.get(keyOf(asked)) ?? await resolve(asked);
    resolutions.set(keyOf(asked), resolution);
    const { changes, rejections, failures } = resolution;
    const isResolved = rejections.length + failures.length === 0;
    if (!isResolved || !proof) return { moves, resolution, verdict: isResolved ? "good" : "bad", output: [] };

    let result = results.get(keyOf(changes));
    if (!result) {
      const compiler = moves.filter(({ release }) => release);
      context.log.note(`Trying ${listMoves([...compiler, ...packageMoves(context, changes)])}`);
      result = await proof.run(changes, compiler[0]?.release);
      results.set(keyOf(changes), result);
    }
    return { ...result, moves, resolution };
  };
}

function listMoves(moves: Move[]): string {
  return [...new Set(moves.map(({ name, to }) => `${name} ${to}`))].join(", ");
}

/** `kept` tells which entries the held release would have raised with it, since the fault may lie in one of those. */
function whyHeldBack(context: Context, attempt: Attempt, kept?: Resolution): Pick<HeldBack, "why" | "output"> {
  const { resolution: { changes, rejections: [rejection], failures: [failure] }, output } = attempt;
  if (failure) return { why: failure.message, output: failure.details };
  if (rejection) {
    const flags = rejection.kind === "size"
      ? rejection.hints.map((hint) => `to take it anyway, edit the header, and ${hint}`)
      : [];
    const why = `the compiler would reject ${shortPath(context, rejection.file)}: ${rejection.message}`;
    const isOutside = !isInside(rejection.file, context.cwd);
    return { why, output: [...rejection.details, ...flags, ...isOutside ? [RUN_AT_TOP] : []] };
  }
  const isKept = ({ to }: PlannedChange): boolean => kept?.changes.some((change) => change.to === to) ?? true;
  const required = replacementsIn(changes).filter((change) => change.why && !isKept(change));
  const brought = listMoves(packageMoves(context, required));
  return { why: describeFailure(attempt, brought ? `it and ${brought}, which it needs` : "it"), output };
}

function describeFailure({ verdict, ending, culprit }: TrialResult, subject: string): string {
  if (verdict === "skip") return "the command skips it, with status 125";
  if (culprit) return `\`${culprit}\` fails with ${subject}`;
  return `the command ${ending?.timedOutAfter === undefined ? "fails" : describeEnding(ending)} with ${subject}`;
}

/** A compiler is good if it passes with any of the sets of packages. Finds the newest such, and returns it with its set. */
async function searchCompilers(
  context: Context,
  { newest, status, sets }: { newest: Move; status: CompilerStatus; sets: Move[][] },
  judge: Judge,
): Promise<{ passing: Move[]; held: HeldBack[] }> {
  const tried = new Map<Release | undefined, Attempt>();
  async function tryCompiler(move: Move): Promise<Verdict> {
    for (const packages of sets) {
      const attempt = await judge([move, ...packages]);
      if (attempt.verdict === "good" || !tried.has(move.release)) tried.set(move.release, attempt);
      if (attempt.verdict === "good") break;
    }
    return tried.get(move.release)?.verdict ?? "skip";
  }
  const verdict = await tryCompiler(newest);
  const last = tried.get(newest.release) as Attempt;
  if (verdict === "good") return { passing: last.moves, held: [] };
  // Do not search older compilers if the package graph is rejected, since they would not help, or if the user asked for
  // this exact version.
  if (last.resolution.rejections.length > 0 || status.request) {
    return { passing: [], held: [{ ...newest, ...whyHeldBack(context, last) }] };
  }

  const { start, between } = await stepsToward(context, status, newest.release as Release);
  const range = { lastGood: start, untested: between, firstBad: newest.release };
  const { lastGood, untested, firstBad } = await searchRange<Release | undefined>(range, async (release) => {
    const installed = release && await installForTrial(context, release);
    return release && installed ? await tryCompiler(compilerMove(status, release, installed)) : "skip";
  });
  const attempt = tried.get(firstBad) ?? last;
  const skipped = untested.flatMap((release) => release?.version ?? []);
  const rank = skipped.length > 0
    ? `; the first bad one may be among the ${skipped.length} skipped before it`
    : ", the first bad one";
  const blame = attempt.verdict === "skip" ? {} : {
    firstBad: firstBad?.version,
    skipped,
    compareUrl: lastGood && firstBad && compareUrl(lastGood, firstBad),
  };
  const why = describeFailure(attempt, `${firstBad?.version}${rank}`);
  return { passing: tried.get(lastGood)?.moves ?? [], held: [{ ...newest, why, output: attempt.output, ...blame }] };
}
