import { failedTo, RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding } from "../cache/locks.ts";
import { machineTarget } from "../host/machine_target.ts";
import { resolveRelease, unknownName } from "../releases/resolve.ts";
import { type Channel, channelSpec, isExact, type VersionSpec } from "../releases/version.ts";
import { activate, activateIfDue, readChoices } from "./active.ts";
import { type DownloadOptions, installRelease, type Obtained } from "./install_release.ts";
import { activeCompiler, activeName, type Compiler, compilerKey, findInstalled, listInstalled } from "./installed.ts";

export interface InstallOptions extends DownloadOptions {
  /** Make it the active compiler. */
  use?: boolean;
}

export interface Installation extends Obtained {
  active: boolean;
  /** It was not the active one before. */
  switched: boolean;
}

export function installCompiler(
  context: Context,
  spec: VersionSpec,
  options: InstallOptions = {},
): Promise<Installation> {
  return whileAdding(context, async () => {
    const obtained = await obtainCompiler(context, spec, options);
    const { compiler } = obtained;
    const channel = spec.kind === "channel" ? spec.channel : undefined;
    const before = activeName(context);
    if (options.use) await activate(context, compiler, channel);
    const active = options.use === true || await activateIfDue(context, compiler, channel);
    return { ...obtained, active, switched: active && before !== compiler.name };
  });
}

/** Makes sure that a compiler is installed, and switches nothing. The caller shares the cache lock. */
export async function obtainCompiler(
  context: Context,
  spec: VersionSpec,
  options: DownloadOptions = {},
): Promise<Obtained> {
  try {
    const trustInstalled = spec.kind === "linked" || (isExact(spec) && !options.force);
    const installed = trustInstalled ? findInstalled(context, spec) : undefined;
    if (!installed && spec.kind === "linked") throw unknownName(spec, listInstalled(context).map(({ name }) => name));
    const obtained = installed
      ? { compiler: installed, downloaded: false }
      : await installRelease(context, await resolveRelease(context, spec, await machineTarget(context)), options);
    checkGivenSum(obtained.compiler, options.sha256);
    context.usage.entries.add(compilerKey(obtained.compiler));
    return obtained;
  } catch (error) {
    throw failedTo(`install ${spec.text}`, error);
  }
}

/** A script that names a checksum must not pass merely because some other download is already installed. */
function checkGivenSum({ build, version }: Compiler, given: string | undefined): void {
  if (given === undefined || given === build?.sha256) return;
  throw new RocupError("the installed copy has another SHA-256 checksum", {
    details: [`expected   ${given}`, `installed  ${build?.sha256 ?? "none: it is a linked build"}`],
    hints: [`to download it again: rocup install ${version} --force --sha256 ${given}`],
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
  const origin: Channel = active?.kind === "nightly" ? "nightly" : "stable";
  return channelSpec(readChoices(context).current?.channel ?? origin);
}
