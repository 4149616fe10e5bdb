/** `rocup upgrade NAME@VERSION`: the user has chosen the version, so it may be older, or of another kind. */
import type { Context } from "../../core/cache/context.ts";
import { COMPILER_NAME } from "../../core/edit/mentions.ts";
import type { Pin } from "../../core/headers/find_pin.ts";
import type { ReleaseAddress } from "../../core/packages/github_address.ts";
import { matches } from "../../core/releases/identity.ts";
import { resolveRelease } from "../../core/releases/resolve.ts";
import { isExact, parseVersion } from "../../core/releases/version.ts";
import { parsePin } from "../../core/workspace/compiler_request.ts";
import { projectPins } from "../../core/workspace/pins.ts";
import type { Workspace } from "../../core/workspace/workspace.ts";
import { RocupError, UsageError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { isInside } from "../../system/host/paths.ts";
import { planMoving } from "../pin/plan_pins.ts";
import { compareTags, highestFirst, parseTag, requestedTarget, type VersionedRelease } from "./choose_release.ts";
import { isTagOf } from "./find_bundle.ts";
import { findNightlyDate } from "./nightly_dates.ts";
import type { CompilerStatus } from "./outdated_compiler.ts";
import { namesOf, type PackageStatus, type PackageUse } from "./outdated_packages.ts";
import { findPackageRelease, listPackageReleases, type PackageRelease } from "./package_releases.ts";

/** An argument of `upgrade`: `roc`, or a package as `OWNER/REPO`, `REPO` or its name in a header. */
export interface UpgradeName {
  /** The whole argument. */
  text: string;
  /** In lower case. */
  name: string;
  version?: string;
}

export function parseUpgradeNames(texts: string[]): UpgradeName[] {
  return texts.map((text): UpgradeName => {
    const [name = "", version] = text.split(/@(.*)/s);
    if (name !== "" && version !== "") return { text, name: name.toLowerCase(), version };
    throw new UsageError(`\`${text}\` is neither NAME nor NAME@VERSION`, { hints: ["rocup upgrade roc@stable"] });
  });
}

export interface Requested {
  compiler?: CompilerStatus;
  packages: PackageStatus[];
  /** The packages for which no version was requested. */
  otherUses: PackageUse[];
}

/** Looks up every requested version. One that cannot be had is an error, so that nothing is half done. */
export async function findRequested(
  context: Context,
  { workspace, names, uses }: { workspace: Workspace; names: UpgradeName[]; uses: PackageUse[] },
): Promise<Requested> {
  const version = requestFor(names, [COMPILER_NAME])?.version;
  // A repository can be called `roc` too, but a version after that name is always the compiler's.
  const ofPackages = names.filter(({ name }) => name !== COMPILER_NAME);
  const byRequest = Map.groupBy(uses, (use) => requestFor(ofPackages, namesOf(use)));
  const compiler = version === undefined ? undefined : await requestCompiler(context, workspace, version);
  const packages: PackageStatus[] = [];
  for (const [request, same] of byRequest) {
    if (request) packages.push(...await requestPackage(context, request, same));
  }
  return { compiler, packages, otherUses: byRequest.get(undefined) ?? [] };
}

/** The argument that requests a version under any of these names. Throws if two arguments disagree. */
function requestFor(names: UpgradeName[], aliases: string[]): UpgradeName | undefined {
  const [first, ...others] = names.filter(({ name, version }) => aliases.includes(name) && version !== undefined);
  const rival = others.find(({ version }) => version !== first?.version);
  if (!rival) return first;
  throw new UsageError(`\`${first?.text}\` and \`${rival.text}\` ask for two versions of the same thing`, {
    hints: ["give only one of them"],
  });
}

/** Plans to move every pin in the project's folder, as `rocup pin VERSION --recursive` would. */
async function requestCompiler(context: Context, workspace: Workspace, version: string): Promise<CompilerStatus> {
  const spec = parseVersion(version);
  const { pins: all, problems: [problem] } = projectPins(workspace);
  if (problem) throw problem;
  const { release } = await resolveRelease(context, spec, await machineTarget(context));
  const own = all.filter(({ file }) => isInside(file, workspace.folder));
  const { headerUnfit } = planMoving(workspace, own, release);
  const needsMoving = (pin: Pin): boolean => !isExact(parsePin(pin)) || !matches(parsePin(pin), release);
  const pins = own.filter(needsMoving);
  const target = pins.length > 0 ? release : undefined;
  const dates: CompilerStatus["dates"] = new Map();
  for (const pinned of new Map(pins.map((pin) => [pin.text, parsePin(pin)])).values()) {
    const date = "day" in pinned || "commit" in pinned ? await findNightlyDate(context, pinned, release) : undefined;
    if (date) dates.set(pinned.text, date);
    // `roc@nightly` asks for the newest nightly, so it must not move a pin back to a stale mirror's older one.
    if (date && spec.kind === "channel" && release.kind === "nightly" && date.date > release.date) {
      throw new RocupError(
        `the newest nightly that can be had, ${release.version}, is older than the pin ${pinned.text}`,
        {
          hints: [commandHint`to move back to it: rocup upgrade ${`${COMPILER_NAME}@${release.version}`}`],
        },
      );
    }
  }
  return {
    current: [...new Set(pins.map(({ text }) => text))].join(", "),
    compatible: target,
    latest: target,
    pins,
    otherPins: [],
    inheritedPins: all.filter((pin) => !own.includes(pin) && needsMoving(pin)),
    dates,
    request: { spec, headerUnfit },
  };
}

/** Plans to move each of these URLs, which all go by the requested name, to the requested release. */
async function requestPackage(
  context: Context,
  { text, name, version = "" }: UpgradeName,
  uses: PackageUse[],
): Promise<PackageStatus[]> {
  const released = uses.flatMap(({ url, release, entries }) => url && release ? [{ ...release, url, entries }] : []);
  const [first] = released;
  if (!first || released.length < uses.length) {
    throw new RocupError(`\`${name}\` is not a GitHub release, so rocup cannot find its version ${version}`, {
      hints: ["put the new URL in the header yourself, and then run `rocup sync`"],
    });
  }
  const repositories = [...new Set(released.map(({ repository }) => repository.toLowerCase()))];
  if (repositories.length > 1) {
    throw new RocupError(`\`${name}\` names several packages in this project`, {
      hints: repositories.map((repository) => commandHint`rocup upgrade ${`${repository}@${version}`}`),
    });
  }
  const listed = await listPackageReleases(context, first);
  const isListed = released.some(({ tag }) => findVersion(listed, { tag, version }));
  const older = isListed ? undefined : await findPackageRelease(context, { ...first, tag: version });
  const releases = [...listed, ...older ? [older] : []];
  // One repository can publish several packages, and the version may be the tag of only one of them.
  const found = released.flatMap((use) => {
    const release = findVersion(releases, { tag: use.tag, version });
    return release ? [{ use, release }] : [];
  });
  if (found.length === 0) throw noSuchRelease(text, first, listed);
  return found.filter(({ use, release }) => use.tag !== release.tag).map(({ use, release }) => ({
    ...use,
    newer: [requestedTarget(use, release, releases)],
  }));
}

/** The release with this version, among those of the package that is now at `tag`. */
function findVersion(
  releases: PackageRelease[],
  { tag, version }: { tag: string; version: string },
): VersionedRelease | undefined {
  const family = parseTag(tag)?.family;
  const wanted = parseTag(version);
  const own = highestFirst(releases).filter((each) => family === undefined || each.version.family === family);
  return own.find((each) => isTagOf(version, each.tag)) ??
    own.find((each) => wanted?.family === "" && compareTags(each.version, wanted) === 0);
}

function noSuchRelease(text: string, { repository, tag }: ReleaseAddress, listed: PackageRelease[]): RocupError {
  const family = parseTag(tag)?.family;
  const tags = highestFirst(listed).filter(({ version }) => version.family === family).map((each) => each.tag);
  return new RocupError(`${repository} has no release that matches \`${text}\``, {
    hints: [
      ...tags.length > 0 ? [`its newest releases are ${tags.slice(0, 5).join(", ")}`] : [],
      commandHint`to take the newest: rocup upgrade ${repository} --latest`,
    ],
  });
}
