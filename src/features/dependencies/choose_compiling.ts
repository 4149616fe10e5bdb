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
import { isPublishedVersion, tryParseVersion, type VersionSpec } from "../../core/releases/version.ts";
import { errorMessage, RocupError } from "../../system/base/errors.ts";
import { isBadDownload } from "../../system/net/download.ts";
import { OfflineError } from "../../system/net/errors.ts";
import { checkPackage, type PackageCheck, warnUnlessCompiles } from "./check_package.ts";
import { type Bundle, fetchBundle, fetchBundleAlone, UnusableBundleError } from "./find_bundle.ts";

export interface Choice {
  newest: Bundle;
  /** The same package's older releases, newest first. */
  older: PackageUrl[];
  getCompiler(): Promise<Compiler>;
  /** The hints for the error that says no release compiles. `pin` is the compiler that the newest release pins. */
  hintsIfNone(pin: string | undefined): string[];
}

const MAX_OLDER_CHECKS = 5;

/** How many older releases are downloaded to read their pins. A platform can be a thousand times a package's size. */
const MAX_OLDER_DOWNLOADS = { package: 20, platform: MAX_OLDER_CHECKS };

/** Returns the newest release unchecked, with a warning, if the compiler cannot be run. Throws if none compiles. */
export async function chooseCompiling(context: Context, choice: Choice): Promise<Bundle> {
  const { newest, older, getCompiler } = choice;
  const first = await checkPackage(context, newest.main, getCompiler);
  if (first.status !== "fails") {
    warnUnlessCompiles(context, packageLabel(context, newest.url), first);
    return newest;
  }
  noteSkipped(context, newest, first);

  const tried = [newest.url];
  for await (const url of mostPromisingFirst(context, choice, first.compiler)) {
    tried.push(url);
    const bundle = await orSkip(context, url, () => fetchBundle(context, url));
    const check = bundle && await checkPackage(context, bundle.main, getCompiler);
    if (bundle && check?.status === "compiles") {
      noteUntried(context, older.slice(0, older.indexOf(url)).filter((each) => !tried.includes(each)), bundle);
      return bundle;
    }
    if (bundle && check) noteSkipped(context, bundle, check);
    if (tried.length > MAX_OLDER_CHECKS) break;
  }
  const pin = newest.pin !== undefined && isPublishedVersion(newest.pin) ? newest.pin : undefined;
  const subject = tried.length > 1
    ? `none of the ${tried.length} releases that were tried compiles`
    : "it does not compile";
  throw new RocupError(`${subject} with ${first.compiler.version}`, {
    details: [
      `the newest, ${packageLabel(context, newest.url)}, pins ${pin ?? "no compiler"}, and fails like this:`,
      ...first.excerpt.map((line) => `  ${line}`),
      "no file was changed",
    ],
    hints: choice.hintsIfNone(pin),
  });
}

/**
 * Yields the releases that pin this very compiler, then those that pin an older one or none, and last those that pin a
 * newer one. Each group is newest first. A release is downloaded only once the ones before it have not sufficed.
 */
async function* mostPromisingFirst(
  context: Context,
  { newest, older }: Choice,
  compiler: Compiler,
): AsyncGenerator<PackageUrl> {
  const later = { mayFit: [] as PackageUrl[], tooNew: [] as PackageUrl[] };
  for (const url of older.slice(0, MAX_OLDER_DOWNLOADS[newest.isPlatform ? "platform" : "package"])) {
    const bundle = await orSkip(context, url, () => fetchBundleAlone(context, url));
    if (bundle?.isPlatform !== newest.isPlatform) continue;
    const pinned = tryParseVersion(bundle.pin ?? "");
    if (pinned && matches(pinned, compiler)) yield url;
    else (pinned && isNewerThan(pinned, compiler) ? later.tooNew : later.mayFit).push(url);
  }
  yield* [...later.mayFit, ...later.tooNew];
}

function isNewerThan(pinned: VersionSpec, { kind, name, date }: Compiler): boolean {
  if ("day" in pinned) return kind !== "linked" && pinned.day > date;
  return pinned.kind === "release" && kind === "release" && compareNumbers(pinned.name, name) > 0;
}

/** An old release that is gone, damaged or not in the cache is skipped. A failure of the network ends the command. */
function orSkip<T>(context: Context, url: PackageUrl, download: () => Promise<T>): Promise<T | undefined> {
  return download().catch((error) => {
    if (!isBadDownload(error) && !(error instanceof UnusableBundleError || error instanceof OfflineError)) throw error;
    context.log.note(`Skipped ${packageLabel(context, url)}: ${errorMessage(error)}`);
    return undefined;
  });
}

function noteSkipped(context: Context, { url, pin }: Bundle, check: PackageCheck): void {
  const label = packageLabel(context, url);
  if (check.status === "unchecked") context.log.note(`Skipped ${label}: ${check.why}`);
  if (check.status !== "fails") return;
  const pins = pin === undefined ? "" : `; it pins ${pin}`;
  context.log.note(`Skipped ${label}: \`roc check\` fails with ${check.compiler.version}${pins}`);
  // The first line names the error and its place. `--verbose` shows the rest.
  for (const [index, line] of check.excerpt.entries()) context.log[index === 0 ? "note" : "detail"](`  ${line}`);
}

function noteUntried(context: Context, untried: PackageUrl[], chosen: Bundle): void {
  if (untried.length === 0) return;
  const labels = untried.map((url) => packageLabel(context, url)).join(", ");
  context.log.note(
    `Did not try ${labels}, since ${packageLabel(context, chosen.url)} was more likely to fit the compiler`,
  );
}
