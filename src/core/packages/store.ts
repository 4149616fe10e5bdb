/** Putting a verified package in its places. Of what a compiler downloaded itself, only broken files are replaced. */
import type { Tree, TreeFile } from "../../system/archive/unpack.ts";
import { RocupError } from "../../system/base/errors.ts";
import { isUnreadable, unless } from "../../system/base/expected_errors.ts";
import { KiB } from "../../system/base/limits.ts";
import { temporaryPath } from "../../system/host/files/atomic.ts";
import { exists, lstat } from "../../system/host/files/read.ts";
import { readStart } from "../../system/host/files/read_parts.ts";
import { makeFolder, remove, rename } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { RECEIPT_NAME, writeReceipt } from "../cache/receipt.ts";
import { withoutSymlinked } from "../cache/symlinks.ts";
import {
  compareWithRecord,
  findDamage,
  linkFiles,
  missingFiles,
  replaceFiles,
  withoutMode,
} from "../cache/tree_files.ts";
import { type PackageReceipt, type Places, placesOf, readPackageReceipt, symlinksInHome } from "./places.ts";
import { isCurrentHash, type PackageUrl } from "./url.ts";

/** Enough of a short file to tell a cut from an edit. */
const COMPARED_BYTES = 64 * KiB;

/** Moves a staged tree to `src/`, or repairs the `src/` that is there from it. */
export function storePackage(context: Context, url: PackageUrl, { folder, files }: Tree): void {
  const places = placesOf(context, url);
  const { home, src, view } = places;
  const scratch = context.layout.packages;
  if (view === home || exists(path.join(home, url.entry))) checkFitsBesideSrc(files);

  const staged = `${folder}.home`;
  const stagedSrc = path.join(staged, "src");
  makeFolder(staged);
  rename(folder, stagedSrc);
  writeReceipt<PackageReceipt>(staged, { url: url.text, hash: url.hash, files });
  // An alpha trusts any folder at its path, so when that is `home` it must be whole from its first moment.
  if (view === home) linkFiles(stagedSrc, staged, files);
  // The compiler's folder is filled first, so that a kill never leaves rocup's folder without it.
  else restoreView({ ...places, src: stagedSrc }, files);
  context.usage.grew = true;
  if (renameIfVacant(staged, home)) return;

  if (!lstat(home)?.isDirectory()) throw inTheWay(home);
  rename(path.join(staged, RECEIPT_NAME), path.join(home, RECEIPT_NAME));
  if (renameIfVacant(stagedSrc, src)) return;
  if (!lstat(src)?.isDirectory()) throw inTheWay(src);
  const damaged = files.filter((file) => findDamage(src, file));
  // The compiler's folder is repaired first. Once `src/` is sound, no quick check would find the damage in the other.
  const shared = withoutSymlinked(view, damaged).filter((file) => findDamage(view, withoutMode(file)));
  restoreView({ ...places, src: stagedSrc }, files, shared);
  replaceFiles({ from: stagedSrc, to: src, scratch }, damaged);
}

/** Whether `src/` has every file, and none cut short; if so, the compiler's place is brought in line with it. */
export function linkIfWhole(places: Places): boolean {
  const { home, src, view } = places;
  const files = readPackageReceipt(home)?.files;
  if (!files || symlinksInHome(home).length > 0 || files.some((file) => isBrokenSource(src, file))) return false;
  restoreView(places, files, withoutSymlinked(view, files).filter((file) => isBrokenCopy(places, file)));
  return true;
}

/** The quick check of a warm fetch. A file with two hard links is the one in `src/` too, so one look covers both. */
export function isSharedAndWhole({ home, src, view }: Places): boolean {
  const files = readPackageReceipt(home)?.files;
  return files !== undefined && exists(src) && files.every((file) => {
    const stats = unless(isUnreadable, () => lstat(`${view}/${file.path}`));
    return !compareWithRecord(view, file, stats) && (file.link !== undefined || stats?.nlink !== 1);
  });
}

/** A file that has grown was edited on purpose, which is for `cache verify` to report. */
function isBrokenSource(src: string, file: TreeFile): boolean {
  const stats = unless(isUnreadable, () => lstat(`${src}/${file.path}`));
  const hasGrown = file.link === undefined && stats?.isFile() && stats.size > file.size;
  return !hasGrown && compareWithRecord(src, file, stats) !== undefined;
}

/** Whether the compiler's copy was cut short, or was a link and is now a file. An edited file is left alone. */
function isBrokenCopy({ src, view }: Places, file: TreeFile): boolean {
  const copy = lstat(`${view}/${file.path}`);
  if (!copy || file.link !== undefined) return copy?.isSymbolicLink() === false;
  if (!copy.isFile() || copy.size >= file.size) return false;
  const [start, expected] = [view, src].map((folder) =>
    readStart(`${folder}/${file.path}`, Math.min(copy.size, COMPARED_BYTES))
  );
  return start?.every((byte, at) => byte === expected?.[at]) === true;
}

/** Links whatever the compiler's place lacks, and replaces the files that are `broken` there. */
function restoreView({ home, src, view, viewRoot }: Places, files: TreeFile[], broken: TreeFile[] = []): void {
  const lacking = withoutSymlinked(view, [...new Set([...missingFiles(view, files), ...broken])]);
  if (lacking.length === 0) return;
  if (view === home) checkFitsBesideSrc(files);
  if (!lstat(view)) {
    const staged = temporaryPath(viewRoot);
    try {
      linkFiles(src, staged, files);
      if (renameIfVacant(staged, view)) return;
    } finally {
      remove(staged);
    }
  }
  if (!lstat(view)?.isDirectory()) throw inTheWay(view);
  // The compiler trusts its record of the header, which it may have made from a broken one.
  if (broken.length > 0 && isCurrentHash(path.basename(view))) remove(`${view}.deps.json`);
  // The compiler takes `main.roc` as the sign of a whole package, so it goes last.
  const inOrder = lacking.sort((a, b) => Number(a.path === "main.roc") - Number(b.path === "main.roc"));
  replaceFiles({ from: src, to: view, scratch: viewRoot }, inOrder);
}

/** Losing the rename to another process is no failure: equal hashes mean equal contents. */
function renameIfVacant(from: string, to: string): boolean {
  if (lstat(to)) return false;
  makeFolder(path.dirname(to));
  try {
    rename(from, to);
    return true;
  } catch (error) {
    if (lstat(to)) return false;
    throw error;
  }
}

function checkFitsBesideSrc(files: TreeFile[]): void {
  const clash = files.map((file) => file.path.split("/")[0] ?? "")
    .find((name) => ["src", "build", RECEIPT_NAME].includes(name.toLowerCase()));
  if (clash === undefined) return;
  throw new RocupError(
    `the package has a \`${clash}\` of its own, which at a URL with no path would overwrite rocup's`,
    {
      hints: ["let `roc` download this package itself, or publish it at a URL with a path"],
    },
  );
}

function inTheWay(place: string): RocupError {
  return new RocupError(`${place} is in the way, and is not a folder`, { hints: ["move it away, and try again"] });
}
