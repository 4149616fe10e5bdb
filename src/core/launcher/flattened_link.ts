/** Knowing a link of rocup's again after an archiver has made a file of it. */
import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { listFolder, lstat, readText } from "../../system/host/files/read.ts";
import { fileCrc32 } from "../../system/host/files/read_parts.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { readReceipt, type Receipt } from "../cache/receipt.ts";

const LONGEST_TARGET = 4096;

/** Whether `file` is a copy of a downloaded compiler's file of that name, or holds only the path of one. */
export function isFlattenedLink({ layout }: Context, file: string): boolean {
  const stats = lstat(file);
  if (!stats?.isFile()) return false;
  const text = stats.size < LONGEST_TARGET ? unless(isUnreadable, () => readText(file)) ?? "" : "";
  if (/^[./].*\/compiler\/(roc|\.files\/\w+\/roc_language_server)$/.test(text)) return true;

  const name = path.basename(file);
  const candidates = listFolder(layout.compilerTrees).flatMap((tree) => {
    const receipt = readReceipt<Receipt & { kind: string }>(path.join(layout.compilerTrees, tree.name), ["kind"]);
    // A local build may have been copied from this very file, which is then the user's.
    const files = receipt?.kind === "linked" ? [] : receipt?.files ?? [];
    return files.filter((each) => each.path === name && each.size === stats.size);
  });
  const checksum = candidates.length > 0 ? unless(isUnreadable, () => fileCrc32(file)) : undefined;
  return candidates.some(({ crc32 }) => crc32 === checksum) || sameContents(file, layout.activeLink);
}

/** Whether both are plain files, of one size and checksum. */
export function sameContents(one: string, other: string): boolean {
  const [first, second] = [lstat(one), lstat(other)];
  if (!first?.isFile() || !second?.isFile() || first.size !== second.size) return false;
  return unless(isUnreadable, () => fileCrc32(one) === fileCrc32(other)) === true;
}
