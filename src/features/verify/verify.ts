/** Checks every file that rocup downloaded or copied against its receipt, and on request repairs what differs. */
import type { Context } from "../../core/cache/context.ts";
import { whileAdding } from "../../core/cache/locks.ts";
import type { Depth } from "../../core/compilers/health.ts";
import { explain, type RocupError } from "../../system/base/errors.ts";
import { warnOfLinkedStores } from "../gc/entry.ts";
import { inspectCompilers } from "./inspect_compilers.ts";
import { inspectPackages } from "./inspect_packages.ts";
import type { Damage, Inspection } from "./inspection.ts";

/** What `verifyCache` found, and what it repaired. */
export interface Verification {
  /** How many entries have a receipt. What `roc` downloaded itself has none. */
  checked: number;
  damaged: Damage[];
  /** Repairs that did not work. */
  failures: RocupError[];
}

/**
 * Reads every file that rocup downloaded or copied, and compares it with its receipt.
 *
 * @param options With `repair`, what is damaged is mended or downloaded again.
 * @example (await verifyCache(context, { repair: true })).failures
 */
export function verifyCache(context: Context, { repair = false } = {}): Promise<Verification> {
  return whileAdding(context, async () => {
    warnOfLinkedStores(context);
    const inspections = await inspect(context, "contents");
    const result: Verification = { checked: inspections.length, damaged: [], failures: [] };
    for (const { repair: runRepair, ...damage } of inspections.filter(({ problems }) => problems.length > 0)) {
      const repaired = repair && await runRepair().then(() => true, (error) => {
        result.failures.push(explain(error));
        return false;
      });
      result.damaged.push({ ...damage, repaired });
    }
    return result;
  });
}

/** The damage that shows without reading any file's contents. It takes no lock, and changes nothing. */
export async function findPlainlyDamaged(context: Context): Promise<Omit<Damage, "repaired">[]> {
  return (await inspect(context, "sizes")).filter(({ problems }) => problems.length > 0);
}

async function inspect(context: Context, depth: Depth): Promise<Inspection[]> {
  return [...await inspectCompilers(context, depth), ...inspectPackages(context, depth)];
}
