import { RocupError } from "../base/errors.ts";
import { count } from "../base/units.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding } from "../cache/locks.ts";
import { checkStepIsListed } from "../releases/list_end.ts";
import { type Channel, parseVersion, type VersionSpec, withoutSafeSuffix } from "../releases/version.ts";
import { activate, readChoices } from "./active.ts";
import { activeCompiler, checkPresent, type Compiler, readCompiler } from "./installed.ts";
import { repairUnreadableActive } from "./repair_active.ts";
import { findOrRelink, repairActiveLink } from "./repair_links.ts";
import { repairTree } from "./repair_tree.ts";

export interface Switch {
  compiler: Compiler;
  channel?: Channel;
  downloaded: boolean;
}

/** Makes the best installed match active, and installs one only if there is none. */
export function useCompiler(context: Context, spec: VersionSpec): Promise<Switch> {
  return whileAdding(context, async () => {
    if (spec.kind === "channel") await repairUnreadableActive(context);
    const installed = await findOrRelink(context, spec);
    const { compiler, downloaded } = installed
      ? await inWorkingOrder(context, installed)
      : await (await import("./install.ts")).obtainCompiler(context, spec);
    const channel = spec.kind === "channel" ? spec.channel : undefined;
    await activate(context, checkPresent(compiler), channel);
    return { compiler, channel, downloaded };
  });
}

export function usePrevious(context: Context): Promise<Switch> {
  return whileAdding(context, async () => {
    await repairActiveLink(context);
    const { previous } = readChoices(context);
    const installed = previous && readCompiler(context, previous.name);
    if (!installed) {
      const why = previous ? `${previous.name} is no longer installed` : "there was no compiler before this one";
      throw new RocupError(`cannot switch back: ${why}`, {
        hints: [previous ? `rocup use ${previous.name}` : "rocup list"],
      });
    }
    const { compiler, downloaded } = await inWorkingOrder(context, installed);
    await activate(context, checkPresent(compiler), previous.channel);
    return { compiler, channel: previous.channel, downloaded };
  });
}

/** All that downloads is loaded only for a compiler that needs it. */
async function inWorkingOrder(context: Context, compiler: Compiler): Promise<Omit<Switch, "channel">> {
  if (await repairTree(context, compiler) === undefined) return { compiler, downloaded: false };
  return await (await import("./repair.ts")).ensureRuns(context, compiler);
}

/** Steps through the published nightlies: back for a negative number, forward for a positive one. */
export async function useNeighbour(context: Context, steps: number): Promise<Switch> {
  await repairActiveLink(context);
  const active = activeCompiler(context);
  if (active?.kind !== "nightly") {
    throw new RocupError("cannot step through nightlies: the active compiler is not a nightly", {
      hints: ["rocup use nightly"],
    });
  }
  const { distinctCommits, nightlyHistory } = await import("../releases/list_published.ts");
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
  return await useCompiler(context, parseVersion(release.tag));
}
