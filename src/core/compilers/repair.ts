/**
 * Whether a compiler in the store is usable, and how it is made so: health.ts checks it, what can be mended in place
 * is, and the rest is downloaded again. The caller holds the cache lock.
 */
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { runnableOn } from "../../system/base/target.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import type { Context } from "../cache/context.ts";
import { restoreLinksAndModes } from "../cache/tree_files.ts";
import { parseVersion, type VersionSpec } from "../releases/version.ts";
import { type Depth, expectedFiles, findProblems } from "./health.ts";
import type { DownloadOptions, Obtained } from "./install_release.ts";
import { compilerIn, type Stored } from "./installed.ts";
import { isPublishedName } from "./survey.ts";

export interface RepairOptions extends DownloadOptions {
  /** What the user asked for. Where the receipt is lost, a tag finds the release more surely than its commit does. */
  spec?: VersionSpec;
  /** Why nothing may be downloaded, if that is so. */
  whyNoDownload?: string;
}

/** Returns the compiler in a usable state: as it is, repaired in place, or downloaded again. */
export async function repairCompiler(context: Context, stored: Stored, options: RepairOptions = {}): Promise<Obtained> {
  const { name, tree, receipt } = stored;
  const [problem] = await repairInPlace(context, stored, options.depth);
  if (problem === undefined && tree && receipt) {
    return { compiler: compilerIn(context, tree, receipt), downloaded: false };
  }
  const label = receipt?.version ?? name;
  try {
    if (!isPublishedName(name)) {
      throw new RocupError("it is a local build, which cannot be downloaded", {
        hints: [commandHint`link it again: rocup link ${name} ${receipt?.linkedTo ?? ["PATH", "--copy"]}`],
      });
    }
    if (options.whyNoDownload) {
      throw new RocupError(options.whyNoDownload, { hints: [commandHint`rocup install ${label}`] });
    }
    context.log.note(`Repairing ${label}: ${problem}`);
    return await downloadAgain(context, stored, options);
  } catch (error) {
    const failure = failedTo(`repair ${label}`, error);
    failure.details.push(problem ?? "");
    throw failure;
  }
}

/** Puts back the links and modes that a receipt records, which takes no download. Returns the problems that are left. */
export async function repairInPlace(context: Context, stored: Stored, depth: Depth = "sizes"): Promise<string[]> {
  const { tree, receipt } = stored;
  const problems = await findProblems(context, stored, depth);
  if (problems.length === 0 || !tree || !receipt) return problems;
  restoreLinksAndModes(tree, expectedFiles(context, receipt, depth), context.layout.compilerTrees);
  const left = await findProblems(context, stored, depth);
  if (left.length === 0) context.log.note(`Repaired ${receipt.version}, whose files had lost a link or a mode`);
  return left;
}

/** A receipt that is for this machine has the address and the checksum, so that no list of releases is needed. */
async function downloadAgain(context: Context, { name, receipt }: Stored, options: RepairOptions): Promise<Obtained> {
  const { resolveRelease } = await import("../releases/resolve.ts");
  const { installRelease } = await import("./install_release.ts");
  const target = await machineTarget(context);
  if (receipt?.build && runnableOn(target).includes(receipt.build.target)) {
    const sha256 = options.sha256 ?? (receipt.isChecksumGiven && receipt.build.sha256 || undefined);
    return await installRelease(context, { release: receipt, build: receipt.build }, { ...options, sha256 });
  }
  const spec = receipt ? parseVersion(receipt.version) : options.spec ?? parseVersion(name);
  return await installRelease(context, await resolveRelease(context, spec, target), options);
}
