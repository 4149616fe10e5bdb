/**
 * Detects a run that failed because a disk was full. Such a failure must not be blamed on the compiler or package on
 * trial.
 */
import { errorCode, RocupError } from "../../system/base/errors.ts";
import { isUnwritable } from "../../system/base/expected_errors.ts";
import { MiB } from "../../system/base/limits.ts";
import { temporaryPath } from "../../system/host/files/atomic.ts";
import { freeSpace } from "../../system/host/files/read.ts";
import { removeIfAllowed, writeFile } from "../../system/host/files/write.ts";
import { temporaryFolder } from "../../system/host/folders.ts";
import type { Context } from "../cache/context.ts";
import { splitSections } from "./compiler_output.ts";
import type { RootResult } from "./run_root.ts";

/** A disk with less free space than this is tested with a write. A read-only disk also reports no free space. */
const LOW_SPACE_BYTES = 16 * MiB;
const PROBE_BYTES = MiB;

/** How the system, and programs that are written in Zig, report a full disk. */
const FULL_DISK_MESSAGE = /No space left on device|NoSpaceLeft|Disk quota exceeded|not enough space on the disk/;

/**
 * Throws if a run failed and a disk is full. A program that cleans up frees the space again, so its output is read too.
 */
export function refuseIfDiskWasFull(context: Context, runs: Pick<RootResult, "status" | "output">[]): void {
  const failures = runs.filter(({ status }) => status === "failed");
  if (failures.length === 0) return;
  const folders = [context.cwd, context.layout.root, context.folders.artifacts, temporaryFolder(context)];
  const full = folders.find(isFull);
  // The compiler's errors quote the user's code, which may itself be about full disks.
  const reported = failures.flatMap(({ output }) => splitSections(output)).filter(({ kind }) => kind === "other")
    .map(({ text }) => FULL_DISK_MESSAGE.exec(text)?.[0]).find(Boolean);
  if (full === undefined && reported === undefined) return;
  throw new RocupError("a run failed while a disk was full, so its result does not count", {
    details: [full === undefined ? `it printed \`${reported}\`` : `the disk of ${full} has no free space`],
    hints: ["free some space, and run the command again", "if the cache is on that disk: rocup cache gc"],
  });
}

function isFull(folder: string): boolean {
  if ((freeSpace(folder) ?? Infinity) >= LOW_SPACE_BYTES) return false;
  const probe = temporaryPath(folder);
  try {
    writeFile(probe, new Uint8Array(PROBE_BYTES));
    return false;
  } catch (error) {
    if (!isUnwritable(error)) throw error;
    return ["ENOSPC", "EDQUOT"].includes(errorCode(error) ?? "");
  } finally {
    removeIfAllowed(probe);
  }
}
