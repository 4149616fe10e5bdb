import type { Context } from "../../core/cache/context.ts";
import { whileAdding } from "../../core/cache/locks.ts";
import { activate, activateIfDue, readChoices } from "../../core/compilers/active.ts";
import type { DownloadOptions, Obtained } from "../../core/compilers/install_release.ts";
import { activeCompiler, activeName } from "../../core/compilers/installed.ts";
import { obtainCompiler, repairActive } from "../../core/compilers/obtain.ts";
import { type Channel, channelSpec, tryParseVersion, type VersionSpec } from "../../core/releases/version.ts";
import { RocupError } from "../../system/base/errors.ts";

/** How `installCompiler` downloads, and whether it switches. */
export interface InstallOptions extends DownloadOptions {
  /** Make it the active compiler. */
  use?: boolean;
}

/** An installed compiler, and what installing it changed. */
export interface Installation extends Obtained {
  /** It is the active compiler now. */
  active: boolean;
  /** It was not the active one before. */
  switched: boolean;
}

/**
 * Downloads and verifies a compiler, or repairs the copy that is there. A channel, a series or a day means its newest.
 *
 * The first compiler becomes the active one, and so does a newer one of the channel that is being followed.
 *
 * @throws {RocupError} If it is not published for this machine, cannot be downloaded, fails its checksum or does not run.
 * @example await installCompiler(context, parseVersion("nightly"), { use: true })
 */
export function installCompiler(
  context: Context,
  spec: VersionSpec,
  options: InstallOptions = {},
): Promise<Installation> {
  return whileAdding(context, async () => {
    const obtained = await obtainCompiler(context, spec, { ...options, newest: true });
    const { compiler } = obtained;
    const channel = spec.kind === "channel" ? spec.channel : undefined;
    const before = activeName(context);
    if (options.use) await activate(context, compiler, channel);
    const active = options.use === true || await activateIfDue(context, compiler, channel);
    if (!active) await repairActive(context);
    return { ...obtained, active, switched: active && before !== compiler.name };
  });
}

/** The channel that `update` installs from: the one being followed, else the one that the active compiler came from. */
export function channelInUse(context: Context): VersionSpec {
  const active = activeCompiler(context);
  if (active?.kind === "linked") {
    throw new RocupError(`cannot update: the active compiler, ${active.name}, is a linked build with no channel`, {
      hints: ["follow one with `rocup use nightly` or `rocup use stable`"],
    });
  }
  const isNightly = active ? active.kind === "nightly" : tryParseVersion(activeName(context) ?? "")?.kind === "commit";
  const origin: Channel = isNightly ? "nightly" : "stable";
  return channelSpec(readChoices(context).current?.channel ?? origin);
}
