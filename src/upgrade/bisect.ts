/** Finding the first nightly for which a command fails. The active compiler is never touched. */
import { failedTo, RocupError } from "../base/errors.ts";
import { count } from "../base/units.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding } from "../cache/locks.ts";
import { installRelease } from "../compilers/install_release.ts";
import type { Compiler } from "../compilers/installed.ts";
import { CannotRunError } from "../compilers/store.ts";
import { findPin, startFrom } from "../headers/find_pin.ts";
import { withStaging } from "../host/files/atomic.ts";
import { makeSymlink } from "../host/files/write.ts";
import { isWindows } from "../host/host.ts";
import { runAttached } from "../host/launch.ts";
import { machineTarget } from "../host/machine_target.ts";
import { path } from "../host/paths.ts";
import { pathFolders } from "../host/search_path.ts";
import { HEADER_PINS_SINCE } from "../projects/pin.ts";
import { rank } from "../releases/identity.ts";
import { distinctCommits, nightlyHistory } from "../releases/list_published.ts";
import { buildFor, type Release } from "../releases/release.ts";
import { NUMERIC_TAGS_SINCE, unknownVersion } from "../releases/resolve.ts";
import { asksForSafe, type VersionSpec, withoutSafeSuffix } from "../releases/version.ts";
import { type Outcome, searchRange, type Verdict } from "./bisect_search.ts";

export interface BisectRequest {
  good: VersionSpec;
  bad: VersionSpec;
  command: string[];
}

export interface Bisection extends Outcome<Release> {
  compareUrl: string;
}

/** As in `git bisect run`. */
const SKIP_STATUS = 125;

export async function bisect(context: Context, request: BisectRequest): Promise<Bisection> {
  try {
    const { good, between, bad } = await findRange(context, request);
    warnAboutHeaderPin(context, request.command, good);
    const judge = (release: Release): Promise<Verdict> => judgeNightly(context, release, request.command);
    for (const [release, expected] of [[good, "good"], [bad, "bad"]] as const) {
      context.log.note(`Checking that ${release.version} is ${expected}`);
      const verdict = await judge(release);
      if (verdict === expected) continue;
      const happened = { good: "succeeds", bad: "fails", skip: "cannot be judged" }[verdict];
      throw new RocupError(`the command ${happened} with ${release.version}, which was given as --${expected}`, {
        hints: [`choose another --${expected}, or check the command: it must exit 0 for good, and 125 to skip`],
      });
    }
    const outcome = await searchRange({ lastGood: good, untested: between, firstBad: bad }, (release, left) => {
      const steps = count(Math.ceil(Math.log2(left + 1)), "step");
      context.log.note(`Trying ${release.version}: ${count(left, "nightly", "nightlies")} left, about ${steps}`);
      return judge(release);
    });
    const compareUrl = `https://github.com/roc-lang/roc/compare/${outcome.lastGood.name}...${outcome.firstBad.name}`;
    return { ...outcome, compareUrl };
  } catch (error) {
    throw failedTo("bisect", error);
  }
}

async function findRange(
  context: Context,
  request: BisectRequest,
): Promise<{ good: Release; between: Release[]; bad: Release }> {
  const history = await nightlyHistory(context);
  const [good, bad] = [request.good, request.bad].map((spec) => {
    const [release] = rank(spec, history);
    if (release) return release;
    if (asksForSafe(spec)) {
      throw new RocupError(`${spec.text} is a safe build, and bisect tries only plain ones`, {
        hints: [`write ${withoutSafeSuffix(spec.text)}`],
      });
    }
    if ("day" in spec || "commit" in spec) throw failedTo(`find ${spec.text}`, unknownVersion(context, spec, history));
    throw new RocupError(`${spec.text} is not a nightly`, { hints: ["name each end by its day, commit or tag"] });
  }) as [Release, Release];
  if (history.indexOf(good) >= history.indexOf(bad) || good.name === bad.name) {
    throw new RocupError(`--good (${good.version}) must be an older commit than --bad (${bad.version})`, {
      hints: ["to find when something was fixed, swap them and make the command fail when it works"],
    });
  }
  const inside = distinctCommits(history.slice(history.indexOf(good), history.indexOf(bad) + 1));
  // The bad commit's first tag is where the range really ends.
  return { good, between: inside.slice(1, inside.findIndex(({ name }) => name === bad.name)), bad };
}

async function judgeNightly(context: Context, release: Release, command: string[]): Promise<Verdict> {
  const build = buildFor(release, await machineTarget(context));
  let verdict: Verdict = "skip";
  try {
    // The lock is let go before the command runs, so gc never waits for it.
    const obtained = build && await whileAdding(context, () => installRelease(context, { release, build }));
    if (obtained) verdict = await runWith(context, obtained.compiler, command);
  } catch (error) {
    if (!(error instanceof CannotRunError)) throw error;
    context.log.warn(error.message);
  }
  context.log.note(`${release.version} is ${verdict === "skip" ? "skipped" : verdict}`);
  return verdict;
}

/** A folder of its own puts `roc` on PATH. It lies in the cache's state folder, where gc waits a day before tidying. */
function runWith(context: Context, compiler: Compiler, command: string[]): Promise<Verdict> {
  return withStaging(context.layout.state, async (folder) => {
    if (!isWindows(context)) makeSymlink(path.join(folder, "roc"), compiler.path);
    const PATH = [isWindows(context) ? compiler.folder : folder, ...pathFolders(context)].join(path.delimiter);
    const others = Object.entries(context.env).filter(([name]) => !isWindows(context) || name.toUpperCase() !== "PATH");
    const env = { ...Object.fromEntries(others), PATH, ROCUP_VERSION: compiler.name };
    const { status, signal, interrupted } = await runAttached(command, { env, cwd: context.cwd, stdoutToStderr: true })
      .catch((cause) => {
        throw new RocupError(`\`${command[0]}\` cannot be started`, {
          hints: ["give a program and its arguments; for a shell line, write: -- sh -c 'LINE'"],
          cause,
        });
      });
    if (interrupted || signal === "SIGINT") {
      throw new RocupError("it was interrupted", { hints: ["run it again: the nightlies tried so far are installed"] });
    }
    return status === 0 ? "good" : status === SKIP_STATUS ? "skip" : "bad";
  });
}

function warnAboutHeaderPin(context: Context, command: string[], oldest: Release): void {
  let pin;
  try {
    pin = findPin(startFrom(context.cwd, command));
  } catch {
    return; // The compilers under test will report it.
  }
  if (!pin?.file.endsWith(".roc")) return;
  const readableSince = /^nightly-\d+-\d/.test(pin.text) ? NUMERIC_TAGS_SINCE : HEADER_PINS_SINCE;
  if (oldest.date >= readableSince) return;
  context.log.warn(
    `nightlies before ${readableSince} cannot read the pin at ${pin.file}:${pin.line}, and will fail on it`,
    {
      hints: ["take the `roc:` entry out of the header while you bisect"],
    },
  );
}
