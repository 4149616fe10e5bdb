import type { Context } from "../../core/cache/context.ts";
import { whileAdding } from "../../core/cache/locks.ts";
import { activate, activateIfDue, readChoices } from "../../core/compilers/active.ts";
import { reasonForSpec } from "../../core/compilers/install_reason.ts";
import type { DownloadOptions, Obtained } from "../../core/compilers/install_release.ts";
import { activeCompiler, activeName, type Compiler, listInstalled } from "../../core/compilers/installed.ts";
import { obtainCompiler, repairActive } from "../../core/compilers/obtain.ts";
import { channelOf, rank } from "../../core/releases/identity.ts";
import { type Channel, channelSpec, type VersionSpec } from "../../core/releases/version.ts";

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
  /** The compiler that it replaced as the active one, if any. */
  previous?: Compiler;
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
  const channel = spec.kind === "channel" ? spec.channel : undefined;
  return installWith(context, { channel, use: options.use }, () => {
    // Installing a channel is an update, unless an option insists on the compiler that is published.
    const isUpdate = channel !== undefined && !options.use && !options.force && options.sha256 === undefined;
    const notOlderThan = isUpdate ? newestOfChannel(context, channel) : undefined;
    return obtainCompiler(context, spec, { ...options, newest: true, reason: reasonForSpec(spec), notOlderThan });
  });
}

/**
 * The compiler that an update of a channel has to be newer than. While the channel is followed, that is the active
 * compiler. Otherwise it can be one that an earlier update installed and did not activate.
 */
export function newestOfChannel(context: Context, channel: Channel): Compiler | undefined {
  if (readChoices(context).current?.channel === channel) return activeCompiler(context);
  const active = activeName(context);
  const kept = listInstalled(context).filter(({ name, installReason }) => installReason !== "trial" || name === active);
  return rank(channelSpec(channel), kept)[0];
}

/** Runs `obtain` under the cache lock. Its compiler becomes active with `use`, or as `installCompiler` describes. */
export function installWith(
  context: Context,
  { channel, use }: { channel?: Channel; use?: boolean },
  obtain: () => Promise<Obtained>,
): Promise<Installation> {
  return whileAdding(context, async () => {
    const obtained = await obtain();
    const { compiler } = obtained;
    const [before, previous] = [activeName(context), activeCompiler(context)];
    const followed = channelOf(compiler) === channel ? channel : undefined;
    if (use) await activate(context, compiler, followed);
    const active = use === true || await activateIfDue(context, compiler, followed);
    if (!active) await repairActive(context);
    const switched = active && before !== compiler.name;
    return { ...obtained, active, switched, ...switched && previous && { previous } };
  });
}
