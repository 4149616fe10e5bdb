/** `rocup update`: installs the newest compiler of a channel, and never one that is older than what the user has. */
import type { Context } from "../../core/cache/context.ts";
import { readChoices } from "../../core/compilers/active.ts";
import { activeCompiler, activeName, type Compiler, listInstalled } from "../../core/compilers/installed.ts";
import { obtainCompiler, obtainRelease } from "../../core/compilers/obtain.ts";
import type { Obtained } from "../../core/compilers/install_release.ts";
import { channelOf, compareInChannel } from "../../core/releases/identity.ts";
import { type Channel, channelSpec, parseVersion, tryParseVersion } from "../../core/releases/version.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import { findReleases } from "../../core/releases/catalog.ts";
import { buildFor } from "../../core/releases/release.ts";
import { type Installation, installWith } from "./install.ts";

/** With no channel named, it is the one being followed, or else the one that the active compiler came from. */
export function updateCompiler(context: Context, named?: Channel): Promise<Installation> {
  const channel = named ?? channelInUse(context);
  return installWith(context, { channel }, () => {
    const active = activeCompiler(context);
    if (named === undefined && active?.prerelease) return obtainSuccessor(context, active);
    const notOlderThan = newestInUse(context, channel);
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

/**
 * The compiler that an update has to be newer than. While the channel is followed, that is the active compiler.
 * Otherwise it can also be one that an earlier update installed and did not activate.
 */
function newestInUse(context: Context, channel: Channel): Compiler | undefined {
  const active = activeCompiler(context);
  if (readChoices(context).current?.channel === channel) return active;
  const kind = channel === "nightly" ? "nightly" : "release";
  return listInstalled(context)
    .filter((compiler) =>
      compiler.name === active?.name
        ? compiler.kind === kind
        : channelOf(compiler) === channel && compiler.installReason !== "trial"
    )
    .sort(compareInChannel).at(-1);
}

/** A prerelease is in no channel. It is followed by a newer stable release if there is one, or by a newer prerelease. */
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
  return await obtainCompiler(context, parseVersion(prerelease.version));
}
