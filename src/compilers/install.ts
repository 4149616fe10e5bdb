import { explain, failedTo, RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding } from "../cache/locks.ts";
import { machineTarget } from "../host/machine_target.ts";
import { couldBeNamed } from "../releases/identity.ts";
import { type Channel, channelSpec, isExact, tryParseVersion, type VersionSpec } from "../releases/version.ts";
import { activate, activateIfDue, readChoices } from "./active.ts";
import type { DownloadOptions, Obtained } from "./install_release.ts";
import {
  activeCompiler,
  activeName,
  type Compiler,
  compilerKey,
  linkedTree,
  linkNames,
  listInstalled,
  readCompiler,
} from "./installed.ts";
import { ensureRuns } from "./repair.ts";
import { findOrRelink } from "./repair_links.ts";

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
    if (!active) await repairActive(context);
    return { ...obtained, active, switched: active && before !== compiler.name };
  });
}

/** Someone who installs a compiler expects `roc` to run afterwards, even if it is still another one. */
async function repairActive(context: Context): Promise<void> {
  const active = activeCompiler(context);
  if (!active) return;
  await ensureRuns(context, active).catch((error) => {
    const failure = explain(error);
    context.log.warn(`the active compiler does not run: ${failure.message}`, failure);
  });
}

/** Makes sure that a compiler is installed and can run, and switches nothing. The caller shares the cache lock. */
export async function obtainCompiler(
  context: Context,
  spec: VersionSpec,
  options: DownloadOptions = {},
): Promise<Obtained> {
  try {
    const trustInstalled = spec.kind === "linked" || (isExact(spec) && !options.force);
    const found = await findOrRelink(context, spec);
    const installed = trustInstalled ? found : undefined;
    const obtained = installed ? await ensureRuns(context, installed, options) : await download(context, spec, options);
    checkGivenSum(obtained.compiler, options.sha256);
    context.usage.entries.add(compilerKey(obtained.compiler));
    return obtained;
  } catch (error) {
    const failure = failedTo(`install ${spec.text}`, error);
    failure.details.push(...describeRemains(context, spec));
    throw failure;
  }
}

/** The network's code is loaded only here, since a warm `sync` needs none of it. */
async function download(context: Context, spec: VersionSpec, options: DownloadOptions): Promise<Obtained> {
  const { resolveRelease, unknownName } = await import("../releases/resolve.ts");
  if (spec.kind === "linked") throw unknownName(spec, listInstalled(context).map(({ name }) => name));
  const wanted = await resolveRelease(context, spec, await machineTarget(context));
  return await (await import("./install_release.ts")).installRelease(context, wanted, options);
}

/** Says why a compiler that was installed counts as missing. */
function describeRemains(context: Context, spec: VersionSpec): string[] {
  return linkNames(context).filter((name) => isExact(spec) && couldBeNamed(spec, name))
    .filter((name) => linkedTree(context, name) !== undefined && !readCompiler(context, name))
    .map((name) => `${name} was installed, but is damaged: its receipt or its whole folder is missing`);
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
  const isNightly = active ? active.kind === "nightly" : tryParseVersion(activeName(context) ?? "")?.kind === "commit";
  const origin: Channel = isNightly ? "nightly" : "stable";
  return channelSpec(readChoices(context).current?.channel ?? origin);
}
