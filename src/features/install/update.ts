/** `rocup update`: installs the newest compiler of a channel, and never one that is older than what the user has. */
import type { Context } from "../../core/cache/context.ts";
import { readChoices } from "../../core/compilers/active.ts";
import type { Obtained } from "../../core/compilers/install_release.ts";
import {
  activeCompiler,
  activeName,
  type Compiler,
  findInstalled,
  listInstalled,
} from "../../core/compilers/installed.ts";
import { obtainCompiler, obtainRelease } from "../../core/compilers/obtain.ts";
import { findReleases } from "../../core/releases/catalog.ts";
import { channelOf, compareInChannel } from "../../core/releases/identity.ts";
import { findStable } from "../../core/releases/newer_stable.ts";
import { buildFor, type Release } from "../../core/releases/release.ts";
import { type Channel, channelSpec, parseVersion, tryParseVersion } from "../../core/releases/version.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { writeAtomically } from "../../system/host/files/atomic.ts";
import { readJson } from "../../system/host/files/read.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { type Installation, installWith, newestOfChannel } from "./install.ts";

/**
 * Updates the named channel. The default is the channel being followed, or else the one that the active compiler came
 * from.
 */
export function updateCompiler(context: Context, named?: Channel): Promise<Installation> {
  const channel = named ?? channelInUse(context);
  return installWith(context, { channel }, () => {
    const active = activeCompiler(context);
    if (named === undefined && active?.prerelease) return obtainSuccessor(context, active);
    // A prerelease or a safe build belongs to no channel, but an update must not be older than it either.
    const isSameKind = active?.kind === (channel === "nightly" ? "nightly" : "release");
    const notOlderThan = [newestOfChannel(context, channel), isSameKind ? active : undefined]
      .filter((compiler) => compiler !== undefined).sort(compareInChannel).at(-1);
    return obtainCompiler(context, channelSpec(channel), { newest: true, reason: "channel", notOlderThan });
  });
}

function channelInUse(context: Context): Channel {
  const active = activeCompiler(context);
  if (active?.kind === "linked") {
    throw new RocupError(`cannot update: the active compiler, ${active.name}, is a linked build with no channel`, {
      hints: ["follow one with `rocup use nightly` or `rocup use stable`"],
    });
  }
  const isNightly = active ? active.kind === "nightly" : tryParseVersion(activeName(context) ?? "")?.kind === "commit";
  return readChoices(context).current?.channel ?? (isNightly ? "nightly" : "stable");
}

/** A prerelease is in no channel. Its update is a newer stable release, or failing that a newer prerelease. */
async function obtainSuccessor(context: Context, prerelease: Compiler): Promise<Obtained> {
  try {
    const target = await machineTarget(context);
    const newer = (await findReleases(context, { repository: "roc" }))
      .filter((release) => buildFor(release, target) && compareInChannel(release, prerelease) > 0)
      .sort((a, b) => compareInChannel(b, a));
    const release = newer.find((each) => channelOf(each) === "stable") ?? newer[0];
    const build = release && buildFor(release, target);
    if (release && build) return await obtainRelease(context, { release, build }, { reason: "channel" });
  } catch (error) {
    throw failedTo("update", error);
  }
  // The server has nothing newer, but an earlier update may have installed something.
  const installed = listInstalled(context).filter(({ kind }) => kind === "release").sort(compareInChannel).at(-1);
  return await obtainCompiler(context, parseVersion((installed ?? prerelease).version));
}

/**
 * Returns the newest stable release once, to a user of the nightlies who has not installed it, and records that it was
 * announced.
 */
export async function findUnannouncedStable(context: Context): Promise<Release | undefined> {
  const stable = activeCompiler(context)?.kind === "nightly" ? await findStable(context) : undefined;
  const { announcedRelease } = context.layout;
  if (!stable || readJson(announcedRelease) === stable.version) return undefined;
  unless(isUnwritable, () => writeAtomically(announcedRelease, JSON.stringify(stable.version)));
  return findInstalled(context, parseVersion(stable.version)) ? undefined : stable;
}
