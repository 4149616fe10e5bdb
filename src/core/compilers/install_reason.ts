/**
 * Records why each compiler was installed, so that gc can delete the ones that nobody chose.
 *
 * The reason is a field of the compiler's receipt, so it survives the loss of `.rocup/`. A compiler can be wanted again
 * for another reason, and the receipt then keeps the stronger of the two. A receipt from an earlier rocup has no
 * reason. Its compiler may have been asked for by name, so it counts as that.
 */
import { isUnwritable, unless } from "../../system/base/expected_errors.ts";
import { isSymlink } from "../../system/host/files/read.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding, whileDownloading } from "../cache/locks.ts";
import { updateReceipt } from "../cache/receipt.ts";
import type { Identity } from "../releases/identity.ts";
import type { VersionSpec } from "../releases/version.ts";
import { type Compiler, compilerKey, type CompilerReceipt, type InstallReason, readCompiler } from "./installed.ts";

const WEAKEST_FIRST: InstallReason[] = ["trial", "channel", "name"];

export function reasonForSpec(spec: VersionSpec): InstallReason {
  return spec.kind === "channel" ? "channel" : "name";
}

/**
 * Whether `reason` outranks the install reason in the receipt. An unknown value, written by a later rocup, is never
 * outranked.
 */
function isStrongerReason(reason: InstallReason, { installReason = "name" }: CompilerReceipt): boolean {
  const recorded = WEAKEST_FIRST.indexOf(installReason);
  return recorded >= 0 && WEAKEST_FIRST.indexOf(reason) > recorded;
}

/** Records that an installed compiler is wanted for this reason too. The caller shares the cache lock. */
export async function addInstallReason(context: Context, compiler: Compiler, reason: InstallReason): Promise<Compiler> {
  if (!isStrongerReason(reason, compiler) || isSymlink(compiler.folder)) return compiler;
  return await whileDownloading(context, compilerKey(compiler), () => {
    // Another rocup may have recorded a stronger reason, or replaced the folder, while this one waited for the lock.
    const current = readCompiler(context, compiler.name);
    if (!current || !isStrongerReason(reason, current)) return current ?? compiler;
    // A read-only cache cannot record the reason, but gc cannot delete from it either.
    unless(isUnwritable, () => updateReceipt(current.folder, { installReason: reason }));
    return { ...current, installReason: reason };
  });
}

/** As `addInstallReason`, but takes the cache lock itself. Does nothing if the compiler is not installed. */
export async function recordInstallReason(context: Context, { name }: Identity, reason: InstallReason): Promise<void> {
  const compiler = readCompiler(context, name);
  if (!compiler || !isStrongerReason(reason, compiler)) return;
  await whileAdding(context, () => addInstallReason(context, compiler, reason));
}
