import type { Context } from "../../core/cache/context.ts";
import { whileAdding } from "../../core/cache/locks.ts";
import { activate } from "../../core/compilers/active.ts";
import { reasonForSpec } from "../../core/compilers/install_reason.ts";
import type { Obtained } from "../../core/compilers/install_release.ts";
import {
  activeCompiler,
  asStored,
  checkPresent,
  type Compiler,
  type InstallReason,
  listInstalled,
  readCompiler,
} from "../../core/compilers/installed.ts";
import { refreshLinks } from "../../core/compilers/links.ts";
import { obtainCompiler, repairActive } from "../../core/compilers/obtain.ts";
import { previousChoice } from "../../core/compilers/previous.ts";
import { repairCompiler } from "../../core/compilers/repair.ts";
import { checkStepIsListed } from "../../core/releases/list_end.ts";
import { type Channel, parseVersion, type VersionSpec, withoutSafeSuffix } from "../../core/releases/version.ts";
import { RocupError } from "../../system/base/errors.ts";
import { count } from "../../system/base/units.ts";
import { commandHint } from "../../system/host/command_hint.ts";

/** The compiler that is now active, and the channel that it follows, if any. */
export interface Switch {
  compiler: Compiler;
  channel?: Channel;
  downloaded: boolean;
  /** The compiler that was active before, if that was another one. */
  previous?: Compiler;
}

/**
 * Makes the newest installed match the active compiler, and installs one only if there is none.
 *
 * @throws {RocupError} If it can be neither found nor installed, or is a linked build whose executable is gone.
 * @example await useCompiler(context, parseVersion("stable"))
 */
export function useCompiler(context: Context, spec: VersionSpec): Promise<Switch> {
  return obtainAndUse(context, spec, reasonForSpec(spec));
}

function obtainAndUse(context: Context, spec: VersionSpec, reason: InstallReason): Promise<Switch> {
  return whileAdding(context, async () => {
    // The active compiler may be the channel's newest, and only its receipt can tell.
    if (spec.kind === "channel" && !activeCompiler(context)) await repairActive(context);
    const obtained = await obtainCompiler(context, spec, { reason });
    return await makeActive(context, obtained, spec.kind === "channel" ? spec.channel : undefined);
  });
}

async function makeActive(context: Context, obtained: Obtained, channel: Channel | undefined): Promise<Switch> {
  const previous = activeCompiler(context);
  await activate(context, checkPresent(obtained.compiler), channel);
  return { ...obtained, channel, ...previous && previous.name !== obtained.compiler.name && { previous } };
}

export function usePrevious(context: Context): Promise<Switch> {
  return whileAdding(context, async () => {
    await refreshLinks(context);
    const previous = previousChoice(context, listInstalled(context));
    const installed = previous && readCompiler(context, previous.name);
    if (!installed) {
      const why = previous ? `${previous.name} is no longer installed` : "there was no compiler before this one";
      throw new RocupError(`cannot switch back: ${why}`, {
        hints: [previous ? commandHint`rocup use ${previous.name}` : "rocup list"],
      });
    }
    return await makeActive(context, await repairCompiler(context, asStored(installed)), previous.channel);
  });
}

/** Steps through the published nightlies: back for a negative number, forward for a positive one. */
export async function useNeighbour(context: Context, steps: number): Promise<Switch> {
  await refreshLinks(context);
  const active = activeCompiler(context);
  if (active?.kind !== "nightly") {
    throw new RocupError("cannot step through nightlies: the active compiler is not a nightly", {
      hints: ["rocup use nightly"],
    });
  }
  const { distinctCommits, nightlyHistory } = await import("../../core/releases/list_published.ts");
  const history = distinctCommits(await nightlyHistory(context, steps < 0 ? active.date : undefined));
  // Upstream may have withdrawn the active one, so its place is found by date when its commit is not there.
  const place = history.findIndex(({ name }) => name === withoutSafeSuffix(active.name));
  const isOlder = ({ date }: { date: string }, index: number): boolean =>
    place < 0 ? date <= active.date : index < place;
  const others = history.filter((release, index) => index !== place && isOlder(release, index) === steps < 0);
  const release = others.at(steps < 0 ? steps : steps - 1);
  checkStepIsListed(context, { from: active.date, ranOut: !release && steps < 0 });
  if (!release) {
    const side = steps < 0 ? "older" : "newer";
    const left = others.length === 0
      ? `no ${side} nightly`
      : `only ${count(others.length, `${side} nightly`, `${side} nightlies`)}`;
    throw new RocupError(`cannot step from ${active.version}: it has ${left}`, { hints: ["rocup list --remote"] });
  }
  // Record "channel" and not "name" as the install reason: the user only stepped to this nightly, so gc may delete it
  // later.
  return await obtainAndUse(context, parseVersion(release.tag), "channel");
}
