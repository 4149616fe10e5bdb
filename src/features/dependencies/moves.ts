/** The upgrades that could be made, each as changes to the project's files. */
import type { Context } from "../../core/cache/context.ts";
import { COMPILER_NAME } from "../../core/edit/mentions.ts";
import { movePins } from "../../core/edit/move_pins.ts";
import type { PinChange, ReplacedDependency } from "../../core/headers/edit_entries.ts";
import { judgeRoot } from "../../core/packages/faults.ts";
import { parseReleaseAddress } from "../../core/packages/github_address.ts";
import { reachInCache } from "../../core/packages/graph.ts";
import { tryParsePackageUrl } from "../../core/packages/url.ts";
import { addressVersion } from "../../core/packages/versions.ts";
import { compareNumbers, type Identity } from "../../core/releases/identity.ts";
import { isAfter } from "../../core/releases/newer_stable.ts";
import type { Release } from "../../core/releases/release.ts";
import type { VersionSpec } from "../../core/releases/version.ts";
import { parsePin } from "../../core/workspace/compiler_request.ts";
import { rulesFinder } from "../../core/workspace/rules.ts";
import { compareText } from "../../system/base/units.ts";
import { changePin } from "../pin/plan_pins.ts";
import { compareTags, lineOfTag, packageIdentity, type PackageTarget, parseTag } from "./choose_release.ts";
import type { Outdated } from "./outdated.ts";
import { type CompilerStatus, isAhead } from "./outdated_compiler.ts";
import type { PackageStatus } from "./outdated_packages.ts";
import { type PlannedChange, raisesFor } from "./resolve_edit.ts";

export interface Move {
  kind: "compiler" | "package";
  /** `roc`, `OWNER/REPO`, or for any other package its name in a header. */
  name: string;
  from: string;
  to: string;
  changes: (PinChange | ReplacedDependency)[];
  /** The compiler's, which has to be installed first. */
  release?: Release;
  /** Set if another package demands it. */
  why?: string;
  /** False if the user asked for a version that is older, or that cannot be compared with the old one. */
  isUpgrade: boolean;
}

export interface LeftAlone {
  name: string;
  /** Set if only this release was passed over, and a lower one may have been taken. */
  version?: string;
  why: string;
}

export interface Plan {
  compiler?: Move;
  /** For each package, the releases that it could move to, highest first. Their order owes nothing to their names. */
  packages: Move[][];
  leftAlone: LeftAlone[];
}

const NEEDS_LATEST = "it is not compatible, and needs --latest";

export function planUpgrades(context: Context, outdated: Outdated, { latest = false }): Plan {
  const { compiler: status, behind, notCheckable } = outdated;
  const { move: compiler, leftAlone }: ReturnType<typeof planCompiler> = status
    ? planCompiler(status, latest)
    : { leftAlone: [] };
  const reachable = behind.flatMap((each) => {
    const [highest] = each.newer;
    const newer = each.newer.filter(({ isCompatible }) => latest || isCompatible);
    const [target] = newer;
    if (target && "unclear" in target) {
      const version = newer.some((release) => "url" in release) ? target.tag : undefined;
      leftAlone.push({ name: each.repository, version, why: target.unclear });
    } else if (highest !== target) leftAlone.push({ name: each.repository, version: highest?.tag, why: NEEDS_LATEST });
    return newer.some((release) => "url" in release) ? [{ ...each, newer }] : [];
  });
  // The versions of one package move together, since an app must not name a lower one than its packages do.
  const together = Map.groupBy(reachable, (each) => {
    const line = latest ? "" : lineOfTag((each.newer[0] as PackageTarget).version);
    return `${packageIdentity(each.url, each)} ${line}`;
  });
  const packages = [...together.values()].sort((a, b) => compareText(seniority(a), seniority(b)))
    .map((statuses) => packageOptions(context, statuses));

  const mends = mendsFor(context, outdated, replacementsIn(changesOf(packages.flat())));
  const isMended = (url: string): boolean => mends.some(({ from }) => from === url);
  const unchecked = notCheckable.filter(({ url }) => !isMended(url)).map(({ url, why }) => ({
    name: url,
    why: `not checkable: ${why}`,
  }));
  return {
    compiler,
    packages: [...packages, ...packageMoves(context, mends).map((move) => [move])],
    leftAlone: [...unchecked, ...leftAlone],
  };
}

function planCompiler(status: CompilerStatus, latest: boolean): { move?: Move; leftAlone: LeftAlone[] } {
  const release = latest ? status.latest : status.compatible;
  const leftAlone: LeftAlone[] = (release ? status.otherPins : [])
    .map(({ file, line, text }) => ({
      name: COMPILER_NAME,
      why: `${file}:${line} pins another kind of compiler, ${text}`,
    }));
  for (const { file, text } of status.inheritedPins ?? []) {
    leftAlone.push({ name: COMPILER_NAME, why: `${file} pins ${text}, and other folders use that file too` });
  }
  if (status.whyNotCheckable) leftAlone.push({ name: COMPILER_NAME, why: status.whyNotCheckable });
  if (!status.latest) return { leftAlone };
  if (status.whyNotMoved) return { leftAlone: [{ name: COMPILER_NAME, why: status.whyNotMoved }, ...leftAlone] };
  if (release) return { move: compilerMove(status, release), leftAlone };
  return { leftAlone: [{ name: COMPILER_NAME, version: status.latest.version, why: NEEDS_LATEST }] };
}

/** `installed` is the release as this machine has it: a commit with two tags reports the one that it was built under. */
export function compilerMove(status: CompilerStatus, release: Release, installed: Identity = release): Move {
  const { pins, dates, request } = status;
  const changes = request
    ? pins.flatMap((pin) => changePin(pin, installed, request))
    : movePins(pins.filter((pin) => isAhead(release, parsePin(pin), dates.get(parsePin(pin).text))), installed);
  const isUpgrade = !request || pins.every((pin) => isKnownNewer(release, parsePin(pin), dates));
  return {
    kind: "compiler",
    name: COMPILER_NAME,
    from: status.current,
    to: installed.version,
    changes,
    release,
    isUpgrade,
  };
}

/** Compares releases by their numbers, and a pinned nightly by its date. */
function isKnownNewer(release: Release, pinned: VersionSpec, dates: CompilerStatus["dates"]): boolean {
  const number = pinned.kind === "release" ? pinned.name : pinned.kind === "series" ? `${pinned.prefix}0` : undefined;
  if (number !== undefined) return release.kind === "release" && compareNumbers(release.name, number) > 0;
  const date = dates.get(pinned.text);
  return date !== undefined && isAfter(release, date);
}

/** Where two upgrades exclude each other, the one that was published first is kept. The hash only breaks a tie. */
function seniority(statuses: PackageStatus[]): string {
  return statuses.map(({ url, newer }) => `${newer[0]?.publishedAt} ${url.hash}`).sort()[0] ?? "";
}

/** One move for each release, which takes every address as far toward that release as it can go. */
function packageOptions(context: Context, statuses: PackageStatus[]): Move[] {
  const clear = ({ newer }: PackageStatus): (PackageTarget & { url: string })[] =>
    newer.filter((each) => "url" in each);
  const limits = [...new Map(statuses.flatMap(clear).map(({ tag, version }) => [tag, version])).values()];
  return limits.sort((a, b) => compareTags(b, a)).flatMap((limit) => {
    const changes = statuses.flatMap((status): ReplacedDependency[] => {
      const target = clear(status).find(({ version }) => compareTags(version, limit) <= 0);
      if (!target) return [];
      const change = {
        kind: "replace",
        from: status.url.text,
        to: target.url,
        isRequested: target.isRequested,
      } as const;
      return status.entries.map(({ file, name }) => ({ ...change, file, name }));
    });
    return packageMoves(context, changes);
  });
}

/** `sync` names `rocup upgrade NAME` as the end of a conflict, which has to hold for a package that is not behind too. */
function mendsFor(
  context: Context,
  { workspace, uses }: Outdated,
  planned: ReplacedDependency[],
): ReplacedDependency[] {
  const { graph } = workspace.reader;
  const files = workspace.roots.map(({ file }) => file);
  const rulesFor = rulesFinder(context, workspace);
  reachInCache(context, graph, files.map(graph.file));
  const faults = files.flatMap((file) => judgeRoot(graph.file(file), rulesFor(file)).faults);
  const entryOf = ({ file, name }: { file: string; name: string }): string => `${name} ${file}`;
  const open = new Set(uses.flatMap(({ entries }) => entries.map(({ file, name }) => entryOf({ file, name }))));
  for (const change of planned) open.delete(entryOf(change));
  return raisesFor(context, workspace, faults).filter((raise) => open.delete(entryOf(raise)));
}

export interface UrlDescription {
  /** The same for every version of one package. */
  identity: string;
  /** Set for a GitHub release. */
  repository?: string;
  version: string;
}

export function describeUrl({ settings }: Context, text: string): UrlDescription {
  const [url, release] = [tryParsePackageUrl(text), parseReleaseAddress(text, settings.values["github-api"])];
  const version = release?.tag ?? (url && addressVersion(url).numbers.join(".")) ?? "";
  return { identity: url ? packageIdentity(url, release) : text, repository: release?.repository, version };
}

/** Describes the changes to entries, as one move for each package. */
export function packageMoves(context: Context, changes: PlannedChange[]): Move[] {
  const read = (url = ""): UrlDescription => describeUrl(context, url);
  function isForward({ from, to, isRequested }: ReplacedDependency): boolean {
    const [old, requested] = [from, to].map((url) => parseTag(read(url).version));
    return !isRequested || (old !== undefined && requested !== undefined && compareTags(requested, old) > 0);
  }
  const versions = (addresses: (string | undefined)[]): string =>
    [...new Set(addresses.map((address) => read(address).version))].sort(compareNumbers).join(", ");
  return [...Map.groupBy(replacementsIn(changes), ({ from, why }) => `${read(from).identity} ${why !== undefined}`)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, same]) => ({
      kind: "package",
      name: read(same[0]?.from).repository ?? same[0]?.name ?? "",
      from: versions(same.map(({ from }) => from)),
      to: versions(same.map(({ to }) => to)),
      changes: same,
      why: same[0]?.why,
      isUpgrade: same.every(isForward),
    }));
}

export function replacementsIn(changes: PlannedChange[]): ReplacedDependency[] {
  return changes.filter((change) => change.kind === "replace");
}

export function changesOf(moves: Move[]): Move["changes"] {
  return moves.flatMap(({ changes }) => changes);
}
