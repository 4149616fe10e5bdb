/** How far a project's compiler is behind. */
import type { Context } from "../cache/context.ts";
import type { Pin } from "../headers/find_pin.ts";
import { machineTarget } from "../host/machine_target.ts";
import { compatibilityLine } from "../packages/versions.ts";
import { parsePin } from "../projects/choose_compiler.ts";
import { neededCompilers } from "../projects/needed_compilers.ts";
import type { Project } from "../projects/project.ts";
import { findReleases } from "../releases/catalog.ts";
import { compareInChannel, compareNumbers, isAlpha, matches, rank } from "../releases/identity.ts";
import { distinctCommits, nightlyHistory } from "../releases/list_published.ts";
import { buildFor, type Release } from "../releases/release.ts";
import { resolveRelease } from "../releases/resolve.ts";
import { asksForSafe, channelSpec, parseVersion, type VersionSpec } from "../releases/version.ts";

export interface CompilerStatus {
  current: string;
  /** Either is undefined if nothing is newer. */
  compatible?: Release;
  latest?: Release;
  /** The pins that move together. None if the project has no pin, or follows a channel. */
  pins: Pin[];
  /** Pins of another kind of compiler, such as a release among nightlies. */
  otherPins: Pin[];
  /** Why `upgrade` has no pin to move. */
  unpinned?: string;
}

export async function checkProjectCompiler(context: Context, project: Project): Promise<CompilerStatus> {
  const { own, pins: all, failures: [failure] } = await neededCompilers(context, project);
  if (failure || !own) throw failure;
  const { spec } = own;
  const pins = all.filter((pin) => lineOf(parsePin(pin)) === lineOf(spec) && lineOf(spec) !== undefined);
  const status = {
    pins,
    otherPins: all.filter((pin) => !pins.includes(pin) && lineOf(parsePin(pin)) !== undefined),
    unpinned: pins.length > 0 ? undefined : `${spec.text} is ${own.reason}`,
  };
  if (spec.kind === "linked") return { ...status, current: spec.text };

  const target = await machineTarget(context);
  const isNightly = lineOf(spec) === "nightly" || (spec.kind === "channel" && spec.channel === "nightly");
  const published = isNightly
    ? [(await resolveRelease(context, channelSpec("nightly"), target)).release]
    : (await findReleases(context, { repository: "roc" })).filter((release) => buildFor(release, target));
  // Where pins differ, the project is as far behind as the first that has somewhere to go.
  const written = [spec, ...pins.map(parsePin)].map((each) => lineOf(each) ? each : followed(each, published));
  const targets = written.map((each) => ({ current: each.text, ...newerThan(each, published) }));
  const behind = targets.find(({ latest }) => latest) ?? targets[0];
  return { ...status, ...behind, current: behind?.current ?? spec.text };
}

/** What a channel or a series stands for now. */
function followed(spec: VersionSpec, published: Release[]): VersionSpec {
  const [newest] = rank(spec, published);
  return newest ? parseVersion(newest.version) : spec;
}

/** Pins of one line move together. One that follows a channel or a series moves by itself, and has none. */
function lineOf(spec: VersionSpec): string | undefined {
  if (asksForSafe(spec)) return "safe";
  if (spec.kind === "release") return isAlpha(spec.name) ? "alpha" : compatibilityLine(numbersOf(spec.name));
  return "day" in spec || "commit" in spec ? "nightly" : undefined;
}

function numbersOf(name: string): number[] {
  return name.split(/[.-]/, 3).map(Number);
}

function newerThan(spec: VersionSpec, published: Release[]): Pick<CompilerStatus, "compatible" | "latest"> {
  const newer = published.filter((release) => isAhead(release, spec)).sort((a, b) => compareInChannel(b, a));
  const line = lineOf(spec);
  // Each alpha broke the one before it.
  const isCompatible = ({ version }: Release): boolean => line !== "alpha" && lineOf(parseVersion(version)) === line;
  return { compatible: newer.find(isCompatible), latest: newer[0] };
}

/** Whether a pin could move forward to a release: within its generation, and to a prerelease only from one. */
export function isAhead(release: Release, spec: VersionSpec): boolean {
  if (matches(spec, release) || asksForSafe(spec)) return false;
  if (spec.kind !== "release") return release.kind === "nightly" && !("day" in spec && spec.day > release.date);
  return release.kind === "release" && isAlpha(release.name) === isAlpha(spec.name) &&
    (!release.prerelease || spec.name.includes("-")) && compareNumbers(release.name, spec.name) > 0;
}

/** The compilers that lie between all the pins and a target, oldest first, after the newest pin's own if it is known. */
export async function stepsToward(
  context: Context,
  pins: Pin[],
  target: Release,
): Promise<{ start?: Release; between: Release[] }> {
  const published = target.kind === "nightly"
    ? await nightlyHistory(context)
    : (await findReleases(context, { repository: "roc" })).sort(compareInChannel);
  const specs = pins.map(parsePin);
  const starts = specs.flatMap((spec) => rank(spec, published).slice(0, 1)).sort(compareInChannel);
  const start = starts.at(-1);
  const isBetween = (release: Release): boolean =>
    specs.every((spec) => isAhead(release, spec)) && (!start || compareInChannel(release, start) > 0) &&
    release.name !== target.name && compareInChannel(release, target) < 0;
  return { start, between: distinctCommits(published.filter(isBetween)) };
}
