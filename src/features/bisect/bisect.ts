/** Finding the first nightly for which a command fails. The active compiler is never touched. */
import type { Context } from "../../core/cache/context.ts";
import { movePins, writtenPins } from "../../core/edit/move_pins.ts";
import { nearestMain, writtenPin } from "../../core/headers/find_pin.ts";
import { isRocFile } from "../../core/headers/roc_files.ts";
import { compareUrl, rank } from "../../core/releases/identity.ts";
import { distinctCommits, nightlyHistory } from "../../core/releases/list_published.ts";
import type { Release } from "../../core/releases/release.ts";
import { unknownVersion } from "../../core/releases/resolve.ts";
import { releaseSource } from "../../core/releases/source.ts";
import { asksForSafe, type VersionSpec, withoutSafeSuffix } from "../../core/releases/version.ts";
import { type Outcome, searchRange } from "../../core/trials/bisect_search.ts";
import { type Trials, withTrials } from "../../core/trials/trial.ts";
import { hintsForStatus, runCommand, type TrialResult } from "../../core/trials/trial_command.ts";
import { installForTrial, rewritablePins } from "../../core/trials/trial_compiler.ts";
import { tryLoadWorkspace } from "../../core/workspace/workspace.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { count } from "../../system/base/units.ts";
import { isFile } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { describeEnding } from "../../system/host/supervise.ts";

export interface BisectRequest {
  good: VersionSpec;
  bad: VersionSpec;
  command: string[];
  timeout?: number;
}

export interface Bisection extends Outcome<Release> {
  compareUrl: string;
}

interface Subject extends Pick<BisectRequest, "command" | "timeout"> {
  trials: Trials;
  /** The files whose pins have to agree with the compiler on trial, since it exits 2 otherwise. */
  pins: string[];
}

export async function bisect(context: Context, request: BisectRequest): Promise<Bisection> {
  try {
    const range = await findRange(context, request);
    const { folder, pins } = findPins(context, request.command);
    const job = { folder, command: "rocup bisect" };
    const outcome = await withTrials(context, job, (trials) => search(context, range, { ...request, trials, pins }));
    return { ...outcome, compareUrl: compareUrl(outcome.lastGood, outcome.firstBad) };
  } catch (error) {
    throw failedTo("bisect", error);
  }
}

async function search(context: Context, range: Outcome<Release>, subject: Subject): Promise<Outcome<Release>> {
  for (const [release, expected] of [[range.lastGood, "good"], [range.firstBad, "bad"]] as const) {
    context.log.note(`Checking that ${release.version} is ${expected}`);
    const { verdict, ending } = await judgeNightly(context, release, subject);
    if (verdict === expected) continue;
    const happened = { good: "succeeds", bad: "fails", skip: "cannot be judged" }[verdict];
    throw new RocupError(`the command ${happened} with ${release.version}, which was given as --${expected}`, {
      details: ending && verdict !== "good" ? [`it ${describeEnding(ending)}`] : [],
      hints: [
        ...hintsForStatus(ending),
        `choose another --${expected}, or check the command: it must exit 0 for good, and 125 to skip`,
      ],
    });
  }
  return await searchRange(range, async (release, left) => {
    const steps = count(Math.ceil(Math.log2(left + 1)), "step");
    context.log.note(`Trying ${release.version}: ${count(left, "nightly", "nightlies")} left, about ${steps}`);
    return (await judgeNightly(context, release, subject)).verdict;
  });
}

async function findRange(context: Context, request: BisectRequest): Promise<Outcome<Release>> {
  const history = await nightlyHistory(context);
  const source = await releaseSource(context);
  const [good, bad] = [request.good, request.bad].map((spec) => {
    const [release] = rank(spec, history);
    if (release) return release;
    if (asksForSafe(spec)) {
      throw new RocupError(`${spec.text} is a safe build, and bisect tries only plain ones`, {
        hints: [`write ${withoutSafeSuffix(spec.text)}`],
      });
    }
    if ("day" in spec || "commit" in spec) {
      throw failedTo(`find ${spec.text}`, unknownVersion(context, source, spec, history));
    }
    throw new RocupError(`${spec.text} is not a nightly`, { hints: ["name each end by its day, commit or tag"] });
  }) as [Release, Release];
  if (history.indexOf(good) >= history.indexOf(bad) || good.name === bad.name) {
    throw new RocupError(`--good (${good.version}) must be an older commit than --bad (${bad.version})`, {
      hints: ["to find when something was fixed, swap them and make the command fail when it works"],
    });
  }
  const inside = distinctCommits(history.slice(history.indexOf(good), history.indexOf(bad) + 1));
  // The bad commit's first tag is where the range really ends.
  const untested = inside.slice(1, inside.findIndex(({ name }) => name === bad.name));
  return { lastGood: good, untested, firstBad: bad };
}

async function judgeNightly(context: Context, release: Release, subject: Subject): Promise<TrialResult> {
  const { trials, pins, command: test, timeout } = subject;
  const compiler = await installForTrial(context, release);
  const result: TrialResult = compiler
    ? await trials.run(movePins(writtenPins(pins), compiler), () => runCommand(context, { test, compiler, timeout }))
    : { verdict: "skip", output: [] };
  const { verdict, ending } = result;
  const why = ending?.timedOutAfter === undefined ? "" : `: the command ${describeEnding(ending)}`;
  context.log.note(`${release.version} is ${verdict === "skip" ? "skipped" : verdict}${why}`);
  return result;
}

/** The pins of the project here, and of any file that the command names, wherever that is. */
function findPins(context: Context, command: string[]): { folder: string; pins: string[] } {
  const workspace = tryLoadWorkspace(context, "make the project's pins follow the nightly on trial");
  const named = command.flatMap((word) => word.split(/[\s=;&|"']+/)).map((word) => path.resolve(context.cwd, word))
    .filter((file) => isFile(file) && isRocFile(file));
  const mains = [context.cwd, ...named.map((file) => path.dirname(file))].flatMap((folder) =>
    nearestMain(folder) ?? []
  );
  const headers = [...named, ...mains].filter((file) => writtenPin(file) !== undefined);
  const own = workspace ? rewritablePins(workspace) : [];
  return { folder: workspace?.folder ?? context.cwd, pins: [...new Set([...own, ...headers])] };
}
