/**
 * Chooses the release that `add` and `new --platform` take when the user names no version.
 *
 * The language changes quickly, so the newest release of a package often does not compile with a given compiler. Each
 * candidate is therefore checked. If the newest fails, older ones are downloaded to read the compiler that each pins,
 * and the most promising are tried.
 */
import type { Context } from "../../core/cache/context.ts";
import type { Compiler } from "../../core/compilers/installed.ts";
import { packageLabel } from "../../core/packages/faults.ts";
import type { PackageUrl } from "../../core/packages/url.ts";
import { compareNumbers, matches } from "../../core/releases/identity.ts";
import { resolveRelease } from "../../core/releases/resolve.ts";
import { isPublishedVersion, parseVersion, tryParseVersion } from "../../core/releases/version.ts";
import { errorMessage, explain, InterruptError, MistakeError, RocupError } from "../../system/base/errors.ts";
import { memoize } from "../../system/base/memoize.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { isBadDownload } from "../../system/net/download.ts";
import { OfflineError } from "../../system/net/errors.ts";
import { checkPackage, type FailedCheck, warnUnlessCompiles } from "./check_package.ts";
import { type Bundle, fetchBundle, fetchBundleAlone, UnusableBundleError } from "./find_bundle.ts";

export interface Choice {
  /** The newest release. Its dependencies need not have been fetched yet. */
  newest: Bundle;
  /** The same package's older releases, newest first. */
  older: PackageUrl[];
  getCompiler(): Promise<Compiler>;
  /** The hints for the error that says no release compiles. `pin` is another compiler that the newest one pins. */
  hintsIfNone(pin: string | undefined): string[];
}

const MAX_OLDER_CHECKS = 5;

/** How many older releases are downloaded to read their pins. A platform can be a thousand times a package's size. */
const MAX_OLDER_DOWNLOADS = { package: 20, platform: MAX_OLDER_CHECKS };

/**
 * Returns the first release that passes `roc check`, and throws if none does. If the compiler cannot be run, it returns
 * a release unchecked, with a warning.
 */
export async function chooseCompiling(context: Context, choice: Choice): Promise<Bundle> {
  const tried: PackageUrl[] = [];
  let newestFailure: RocupError | FailedCheck | undefined;
  const unusable: PackageUrl[] = [];
  for await (const url of mostPromisingFirst(context, choice, (each) => unusable.push(each))) {
    tried.push(url);
    const bundle = await orSkip(context, url, () => fetchBundle(context, url));
    if (bundle instanceof RocupError) newestFailure ??= bundle;
    else {
      const check = await checkPackage(context, bundle.main, choice.getCompiler);
      if (check.status !== "fails") {
        noteUntried(context, choice.older, { tried: [...tried, ...unusable], chosen: url });
        warnUnlessCompiles(context, packageLabel(context, url), check);
        return bundle;
      }
      noteSkipped(context, bundle, check);
      newestFailure ??= check;
    }
    if (tried.length > MAX_OLDER_CHECKS) break;
  }
  if (!newestFailure || newestFailure instanceof RocupError) throw newestFailure;
  throw noneCompiles(context, choice, { ...newestFailure, triedCount: tried.length });
}

function noneCompiles(
  context: Context,
  { newest, hintsIfNone }: Choice,
  { compiler, excerpt, triedCount }: FailedCheck & { triedCount: number },
): RocupError {
  const label = packageLabel(context, newest.url);
  const pin = isPublishedVersion(newest.pin ?? "") ? parseVersion(newest.pin ?? "") : undefined;
  const subject = triedCount > 1
    ? `none of the ${triedCount} releases that were tried compiles`
    : `${label} does not compile`;
  return new RocupError(`${subject} with ${compiler.version}`, {
    details: [
      `the newest, ${label}, pins ${pin?.text ?? "no compiler"}, and fails like this:`,
      ...excerpt.map((line) => `  ${line}`),
      "no file was changed",
    ],
    hints: hintsIfNone(pin && !matches(pin, compiler) ? pin.text : undefined),
  });
}

/**
 * Yields the newest release. Then come the releases that pin this very compiler, those that pin an older one or none,
 * and last those that pin a newer one. Each group is newest first. Nothing is downloaded before it is needed.
 */
async function* mostPromisingFirst(
  context: Context,
  { newest, older, getCompiler }: Choice,
  onUnusable: (url: PackageUrl) => void,
): AsyncGenerator<PackageUrl> {
  yield newest.url;
  const compiler = await getCompiler().catch(ignoreRocupError);
  const isTooNew = memoize((pin: string) => compiler && isNewerThan(context, pin, compiler));
  const later = { mayFit: [] as PackageUrl[], tooNew: [] as PackageUrl[] };
  for (const url of older.slice(0, MAX_OLDER_DOWNLOADS[newest.isPlatform ? "platform" : "package"])) {
    const bundle = await orSkip(context, url, () => fetchBundleAlone(context, url));
    if (bundle instanceof RocupError || bundle.isPlatform !== newest.isPlatform) {
      onUnusable(url);
      continue;
    }
    const pinned = tryParseVersion(bundle.pin ?? "");
    if (!compiler || (pinned && matches(pinned, compiler))) yield url;
    else (await isTooNew(bundle.pin ?? "") ? later.tooNew : later.mayFit).push(url);
  }
  yield* [...later.mayFit, ...later.tooNew];
}

/** Whether a package's pin names a newer compiler than this one. False if that cannot be found out. */
async function isNewerThan(context: Context, pin: string, compiler: Compiler): Promise<boolean> {
  const pinned = compiler.kind === "linked" ? undefined : tryParseVersion(pin);
  if (pinned && "day" in pinned) return pinned.day > compiler.date;
  if (pinned?.kind !== "release") return false;
  if (compiler.kind === "release") return compareNumbers(pinned.name, compiler.name) > 0;
  // A numbered release can be compared with a nightly only by date, and that date has to be looked up.
  const found = await resolveRelease(context, pinned, await machineTarget(context)).catch(ignoreRocupError);
  return found !== undefined && found.release.date > compiler.date;
}

function ignoreRocupError(error: unknown): undefined {
  if (!(error instanceof RocupError) || error instanceof InterruptError) throw error;
  return undefined;
}

/**
 * Returns the error if the release or one of its dependencies is gone, damaged, malformed or not in the cache.
 * Any other failure, such as a lost network, would affect every release, and is thrown.
 */
function orSkip(context: Context, url: PackageUrl, download: () => Promise<Bundle>): Promise<Bundle | RocupError> {
  return download().catch((error) => {
    const isUnusable = [UnusableBundleError, MistakeError, OfflineError].some((kind) => error instanceof kind);
    if (!isUnusable && !isBadDownload(error)) throw error;
    context.log.note(`Skipped ${packageLabel(context, url)}: ${errorMessage(error)}`);
    return explain(error);
  });
}

function noteSkipped(context: Context, { url, pin }: Bundle, { compiler, excerpt }: FailedCheck): void {
  const pins = pin === undefined ? "" : `; it pins ${pin}`;
  context.log.note(`Skipped ${packageLabel(context, url)}: \`roc check\` fails with ${compiler.version}${pins}`);
  // The first line names the error and its place. `--verbose` shows the rest.
  for (const [index, line] of excerpt.entries()) context.log[index === 0 ? "note" : "detail"](`  ${line}`);
}

/** Names the releases that are newer than the chosen one, and that might have compiled too. */
function noteUntried(
  context: Context,
  older: PackageUrl[],
  { tried, chosen }: { tried: PackageUrl[]; chosen: PackageUrl },
): void {
  const untried = older.slice(0, older.indexOf(chosen) + 1).filter((url) => !tried.includes(url));
  if (untried.length === 0) return;
  const labels = untried.map((url) => packageLabel(context, url)).join(", ");
  context.log.note(`Did not try ${labels}, since ${packageLabel(context, chosen)} was more likely to compile`);
}
