/** From a name to a compiler that is ready to run: find it, repair it, or download it. The caller shares the cache lock. */
import { explain, failedTo, RocupError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { exists } from "../../system/host/files/read.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import type { Context } from "../cache/context.ts";
import { compareInChannel, type Identity, matches } from "../releases/identity.ts";
import type { Build } from "../releases/release.ts";
import { isExact, type VersionSpec } from "../releases/version.ts";
import { addInstallReason, reasonForSpec } from "./install_reason.ts";
import type { Obtained, ReleaseOptions } from "./install_release.ts";
import {
  asStored,
  type Compiler,
  compilerKey,
  findStored,
  listInstalled,
  readStored,
  readStoredActive,
  type Stored,
} from "./installed.ts";
import { activeLinkIsSound, deriveLinks } from "./links.ts";
import { repairCompiler, repairInPlace } from "./repair.ts";

export interface ObtainOptions extends ReleaseOptions {
  /** Ask the server what a channel, a series or a day means now. Otherwise the newest installed match will do. */
  newest?: boolean;
  /**
   * An installed compiler to return, with no download, if the server's newest is older than it. That happens with a
   * stale mirror.
   */
  notOlderThan?: Compiler;
}

/**
 * Finds, repairs or downloads a compiler, and does not activate it.
 *
 * A `reason` is recorded even if the compiler is installed already. Leave it out for a project's pin, which protects
 * its compiler from gc only for as long as the pin is there. A download then gets the reason that the spec implies.
 */
export async function obtainCompiler(
  context: Context,
  spec: VersionSpec,
  options: ObtainOptions = {},
): Promise<Obtained> {
  const stored = await findInStore(context, spec);
  const asksServer = spec.kind !== "linked" && (options.force || (options.newest && !isExact(spec)));
  const reason = options.reason ?? reasonForSpec(spec);
  const { compiler, downloaded } = stored && !asksServer
    ? await repairCompiler(context, stored, { ...options, spec })
    : await download(context, spec, { ...options, reason })
      .catch((error) => Promise.reject(failedTo(`install ${spec.text}`, error)));
  checkGivenSum(compiler, options.sha256);
  context.usage.entries.add(compilerKey(compiler));
  return { compiler: options.reason ? await addInstallReason(context, compiler, reason) : compiler, downloaded };
}

/** What the store has under a name, once any link that it or `compiler/roc` has lost is back. */
export async function findInStore(context: Context, spec: VersionSpec): Promise<Stored | undefined> {
  const stored = findStored(context, spec);
  if (stored?.receipt && activeLinkIsSound(context)) return stored;
  await deriveLinks(context, { wanted: ({ receipt }) => receipt !== undefined && matches(spec, receipt) });
  return findStored(context, spec);
}

/** For work that should leave `roc` running, though it is about another compiler. A failure is only a warning. */
export async function repairActive(context: Context): Promise<void> {
  const active = readStoredActive(context);
  if (!active?.tree || !exists(active.tree)) return;
  await repairCompiler(context, active).catch((error) => {
    const failure = explain(error);
    context.log.warn(`the active compiler does not run: ${failure.message}`, failure);
  });
}

/** The network's code is loaded only here, since a warm `sync` needs none of it. */
async function download(context: Context, spec: VersionSpec, options: ObtainOptions): Promise<Obtained> {
  const { resolveRelease, unknownName } = await import("../releases/resolve.ts");
  if (spec.kind === "linked") throw unknownName(spec, listInstalled(context).map(({ name }) => name));
  const { release, build } = await resolveRelease(context, spec, await machineTarget(context));
  const { notOlderThan: own } = options;
  if (!own || own.name === release.name || compareInChannel(release, own) >= 0) {
    return await obtainRelease(context, { release, build }, options);
  }
  const where = context.settings.values.mirror === null ? "that is published" : "in the mirror";
  context.log.note(`note: the newest ${spec.text} compiler ${where}, ${release.version}, is older than ${own.version}`);
  return await repairCompiler(context, asStored(own));
}

/** As `obtainCompiler`, for a release that has been looked up already. */
export async function obtainRelease(
  context: Context,
  wanted: { release: Identity; build: Build },
  options: ReleaseOptions = {},
): Promise<Obtained> {
  const stored = readStored(context, wanted.release.name);
  if (stored && !options.force) await repairInPlace(context, stored);
  return await (await import("./install_release.ts")).installRelease(context, wanted, options);
}

/** A script that names a checksum must not pass merely because some other download is already installed. */
function checkGivenSum({ build, version }: Compiler, given: string | undefined): void {
  if (given === undefined || given === build?.sha256) return;
  throw new RocupError(`cannot install ${version}: the installed copy has another SHA-256 checksum`, {
    details: [`expected   ${given}`, `installed  ${build?.sha256 ?? "none: it is a linked build"}`],
    hints: [commandHint`to download it again: rocup install ${version} --force --sha256 ${given}`],
  });
}
