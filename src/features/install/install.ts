import type { Context } from "../../core/cache/context.ts";
import { whileAdding } from "../../core/cache/locks.ts";
import { activate, activateIfDue, readChoices } from "../../core/compilers/active.ts";
import { reasonForSpec } from "../../core/compilers/install_reason.ts";
import type { DownloadOptions, Obtained } from "../../core/compilers/install_release.ts";
import { activeCompiler, activeName, type Compiler } from "../../core/compilers/installed.ts";
import { obtainCompiler, repairActive } from "../../core/compilers/obtain.ts";
import { channelOf } from "../../core/releases/identity.ts";
import type { Channel, VersionSpec } from "../../core/releases/version.ts";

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
    // Installing the channel that is being followed is an update, unless an option insists on the published compiler.
    const isUpdate = channel !== undefined && channel === readChoices(context).current?.channel &&
      !options.use && !options.force && options.sha256 === undefined;
    const notOlderThan = isUpdate ? activeCompiler(context) : undefined;
    return obtainCompiler(context, spec, { ...options, newest: true, reason: reasonForSpec(spec), notOlderThan });
  });
}

/** Runs `obtain` under the cache lock, and activates its compiler if `use` is set or the rules above say so. */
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
