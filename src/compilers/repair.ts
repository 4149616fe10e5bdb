/** Replacing a compiler that does not run. The caller shares the cache lock. */
import { explain, RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { machineTarget } from "../host/machine_target.ts";
import { parseVersion } from "../releases/version.ts";
import type { DownloadOptions, Obtained } from "./install_release.ts";
import type { Compiler, CompilerReceipt } from "./installed.ts";
import { confirmMachine, repairTree } from "./repair_tree.ts";
import { isPublishedName } from "./survey.ts";

/** Returns this compiler, or its replacement, in a state to run. */
export async function ensureRuns(context: Context, compiler: Compiler, options?: DownloadOptions): Promise<Obtained> {
  const problem = await repairTree(context, compiler);
  if (problem === undefined) return { compiler, downloaded: false };
  context.log.note(`Repairing ${compiler.version}: ${problem}`);
  try {
    return await downloadAgain(context, { name: compiler.name, receipt: compiler }, options);
  } catch (error) {
    const failure = explain(error);
    failure.message = `${compiler.version} needs repair, since ${problem}: ${failure.message}`;
    throw failure;
  }
}

/** A receipt that is for this machine has the address and the checksum, so that no list of releases is needed. */
export async function downloadAgain(
  context: Context,
  { name, receipt }: { name: string; receipt?: CompilerReceipt },
  options?: DownloadOptions,
): Promise<Obtained> {
  if (!isPublishedName(name)) {
    throw new RocupError("it is a local build, which cannot be downloaded", {
      hints: [`link it again: rocup link ${name} ${receipt?.linkedTo ?? "PATH --copy"}`],
    });
  }
  const { resolveRelease } = await import("../releases/resolve.ts");
  const { installRelease } = await import("./install_release.ts");
  const download = receipt?.build && !await confirmMachine(context, receipt)
    ? { release: receipt, build: receipt.build }
    : await resolveRelease(context, parseVersion(receipt?.version ?? name), await machineTarget(context));
  const given = receipt?.isChecksumGiven && download.build === receipt.build ? receipt.build.sha256 : undefined;
  return await installRelease(context, download, { ...options, sha256: options?.sha256 ?? given ?? undefined });
}
