import type { Context } from "../cache/context.ts";
import { whileAdding } from "../cache/locks.ts";
import type { Compiler } from "../compilers/installed.ts";
import { obtainRelease } from "../compilers/obtain.ts";
import { CannotRunError } from "../compilers/store.ts";
import { machineTarget } from "../host/machine_target.ts";
import { buildFor, type Release } from "../releases/release.ts";

/** Undefined if this machine cannot run it. The lock is let go before any command runs, so gc never waits for one. */
export async function installForTrial(context: Context, release: Release): Promise<Compiler | undefined> {
  const build = buildFor(release, await machineTarget(context));
  try {
    return build && (await whileAdding(context, () => obtainRelease(context, { release, build }))).compiler;
  } catch (error) {
    if (!(error instanceof CannotRunError)) throw error;
    context.log.warn(error.message);
    return undefined;
  }
}

/** The page that lists Roc's commits between two compilers. */
export function compareUrl(good: Release, bad: Release): string {
  const [from, to] = [good, bad].map(({ kind, name, tag }) => kind === "nightly" ? name : tag);
  return `https://github.com/roc-lang/roc/compare/${from}...${to}`;
}
