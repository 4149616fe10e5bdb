/** How far a project's compiler is behind. */
import type { Context } from "../../core/cache/context.ts";
import { findInstalled } from "../../core/compilers/installed.ts";
import { whyFormIsLost } from "../../core/edit/move_pins.ts";
import type { Pin } from "../../core/headers/find_pin.ts";
import { compatibilityLine } from "../../core/packages/versions.ts";
import { findReleases } from "../../core/releases/catalog.ts";
import { compareInChannel, compareNumbers, isAlpha, matches, rank } from "../../core/releases/identity.ts";
import { distinctCommits, nightlyHistory } from "../../core/releases/list_published.ts";
import { findNewerStable, isAfter, type NightlyDate } from "../../core/releases/newer_stable.ts";
import { buildFor, type Release } from "../../core/releases/release.ts";
import { resolveRelease } from "../../core/releases/resolve.ts";
import {
  asksForSafe,
  channelSpec,
  parseVersion,
  type VersionSpec,
  withoutSafeSuffix,
} from "../../core/releases/version.ts";
import { type CompilerRequest, parsePin } from "../../core/workspace/compiler_request.ts";
import { projectCompiler } from "../../core/workspace/compilers.ts";
import { projectPins } from "../../core/workspace/pins.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { isInside, path } from "../../system/host/paths.ts";
import { findNightlyDate } from "./nightly_dates.ts";

export interface CompilerStatus {
  current: string;
  /** Either is undefined if nothing is newer. */
  compatible?: Release;
  latest?: Release;
  /** The pins that move together. None if the project has no pin, or follows a channel. */
  pins: Pin[];
  /** Pins of another kind of compiler, such as a release among nightlies. */
  otherPins: Pin[];
  /** Why `upgrade` does not move it, and what does. */
  whyNotMoved?: string;
  /** Set if rocup cannot tell whether the newest nightly is newer than a pinned commit. */
  whyNotCheckable?: string;
  /** The date of each pinned nightly, keyed by the version as the pin spells it. */
  dates: Map<string, NightlyDate>;
  /** For a project on a nightly: a stable release that came out after it. */
  newerStable?: Release;
  /** Set if the user named the version. `headerUnfit` says why a header cannot pin it. */
  request?: { spec: VersionSpec; headerUnfit?: string };
  /** With a `request`: the pins of other compilers that the project inherits from a folder above it. */
  inheritedPins?: Pin[];
}

export async function checkProjectCompiler(context: Context, workspace: Workspace): Promise<CompilerStatus> {
  const { pins: all, problems: [problem] } = projectPins(workspace);
  if (problem) throw problem;
  const own = await projectCompiler(context, workspace);
  if (own.spec.kind === "linked") return { current: own.spec.text, pins: [], otherPins: [], dates: new Map() };

  // Where pins differ, the project is as far behind as the first that has somewhere to go.
  const exact = all.filter((pin) => lineOf(parsePin(pin)) !== undefined);
  const isFromOutside = own.pin !== undefined && !all.some(({ file }) => file === own.pin?.file);
  const specs = [...isFromOutside && exact.length > 0 ? [] : [own.spec], ...exact.map(parsePin)];
  const lookUp = publishedLookUp(context);
  const standings = [];
  const dates: CompilerStatus["dates"] = new Map();
  let whyNotCheckable: string | undefined;
  for (const spec of new Map(specs.map((each) => [each.text, each])).values()) {
    const published = await lookUp(spec);
    const current = lineOf(spec) ? spec : followed(context, spec, published);
    const nightly = published.find(({ kind }) => kind === "nightly");
    const date = nightly && await findNightlyDate(context, current, nightly);
    if (date) dates.set(current.text, date);
    else if (nightly) whyNotCheckable ??= unknownCommit(current, nightly);
    standings.push({ spec, current: current.text, ...newerThan(current, published, date) });
  }
  const { spec = own.spec, current = own.spec.text, ...targets } = standings.find(({ latest }) => latest) ??
    standings[0] ?? {};
  const pins = exact.filter((pin) => lineOf(parsePin(pin)) === lineOf(spec));
  const otherPins = exact.filter((pin) => !pins.includes(pin));
  const date = dates.get(current);
  return {
    ...targets,
    current,
    dates,
    whyNotCheckable,
    newerStable: date && await findNewerStable(context, date),
    pins,
    otherPins,
    whyNotMoved: whyNotMoved(workspace, own, pins) ?? whyFormStays(pins, targets),
  };
}

function unknownCommit({ text }: VersionSpec, { version }: Release): string {
  return `rocup cannot find out when the commit ${text} was made, so ${version} may be older. ` +
    commandHint`To move to it anyway: rocup upgrade ${`roc@${version}`}`;
}

function whyFormStays(pins: Pin[], { latest }: Pick<CompilerStatus, "latest">): string | undefined {
  const why = pins.map((pin) => latest && whyFormIsLost(pin, latest)).find(Boolean);
  return why && `${why}. To move it, give the whole commit: rocup pin COMMIT --recursive`;
}

function whyNotMoved({ folder }: Workspace, own: CompilerRequest, pins: Pin[]): string | undefined {
  const safe = pins.find((pin) => asksForSafe(parsePin(pin)));
  if (safe) return `${safe.file} pins a safe build, which only you can choose: rocup pin TAG-safe`;
  const above = pins.find(({ file }) => !isInside(file, folder));
  if (above) return `other folders use ${above.file} too; run \`rocup upgrade\` in ${path.dirname(above.file)}`;
  if (pins.length > 0) return undefined;
  const isFollowing = own.pin !== undefined && lineOf(own.spec) === undefined;
  const fix = isFollowing ? commandHint`To get its newest: rocup install ${own.spec.text}` : "To add one: rocup pin";
  return `there is no ${isFollowing ? "exact " : ""}pin to move: ${own.spec.text} is ${own.reason}. ${fix}`;
}

/** Gives the compilers that a pin could move to, asking for each kind once. */
function publishedLookUp(context: Context): (spec: VersionSpec) => Promise<Release[]> {
  let nightlies: Release[] | undefined;
  let releases: Release[] | undefined;
  return async (spec) => {
    const target = await machineTarget(context);
    if (lineOf(spec) === "nightly" || (spec.kind === "channel" && spec.channel === "nightly")) {
      nightlies ??= [(await resolveRelease(context, channelSpec("nightly"), target)).release];
      return nightlies;
    }
    releases ??= (await findReleases(context, { repository: "roc" })).filter((release) => buildFor(release, target));
    return releases;
  };
}

/** What a channel or a series runs now: its newest that is installed, or else the one that would be. */
function followed(context: Context, spec: VersionSpec, published: Release[]): VersionSpec {
  const newest = findInstalled(context, spec) ?? rank(spec, published)[0];
  return newest ? parseVersion(newest.version) : spec;
}

/** Pins of one line move together. One that follows a channel or a series moves by itself, and has none. */
function lineOf(spec: VersionSpec): string | undefined {
  if (spec.kind === "release") return isAlpha(spec.name) ? "alpha" : compatibilityLine(numbersOf(spec.name));
  return "day" in spec || "commit" in spec ? "nightly" : undefined;
}

function numbersOf(name: string): number[] {
  return name.split(/[.-]/, 3).map(Number);
}

function newerThan(
  spec: VersionSpec,
  published: Release[],
  date: NightlyDate | undefined,
): Pick<CompilerStatus, "compatible" | "latest"> {
  const newer = published.filter((release) => isAhead(release, spec, date)).sort((a, b) => compareInChannel(b, a));
  const line = lineOf(spec);
  // Each alpha broke the one before it.
  const isCompatible = ({ version }: Release): boolean => line !== "alpha" && lineOf(parseVersion(version)) === line;
  return { compatible: newer.find(isCompatible), latest: newer[0] };
}

/**
 * Whether a pin could move forward to a release: within its generation, and to a prerelease only from one. A nightly
 * whose `date` is not known does not move.
 */
export function isAhead(release: Release, spec: VersionSpec, date: NightlyDate | undefined): boolean {
  if (matches(parseVersion(withoutSafeSuffix(spec.text)), release)) return false;
  if (spec.kind !== "release") return release.kind === "nightly" && date !== undefined && isAfter(release, date);
  return release.kind === "release" && isAlpha(release.name) === isAlpha(spec.name) &&
    (!release.prerelease || spec.name.includes("-")) && compareNumbers(release.name, spec.name) > 0;
}

/** The compilers that lie between all the pins and a target, oldest first, after the newest pin's own if it is known. */
export async function stepsToward(
  context: Context,
  { pins, dates }: CompilerStatus,
  target: Release,
): Promise<{ start?: Release; between: Release[] }> {
  const published = target.kind === "nightly"
    ? await nightlyHistory(context)
    : (await findReleases(context, { repository: "roc" })).sort(compareInChannel);
  const specs = pins.map(parsePin).filter((spec) => isAhead(target, spec, dates.get(spec.text)));
  // The list has the time of day too, which orders the nightlies of one day.
  const dateOf = (spec: VersionSpec): NightlyDate | undefined => rank(spec, published)[0] ?? dates.get(spec.text);
  const pinned = specs.map((spec) => ({ spec, date: dateOf(spec) }));
  const starts = specs.flatMap((spec) => rank(spec, published).slice(0, 1)).sort(compareInChannel);
  const start = starts.at(-1);
  const isBetween = (release: Release): boolean =>
    pinned.every(({ spec, date }) => isAhead(release, spec, date)) &&
    (!start || compareInChannel(release, start) > 0) &&
    release.name !== target.name && compareInChannel(release, target) < 0;
  return { start, between: distinctCommits(published.filter(isBetween)) };
}
