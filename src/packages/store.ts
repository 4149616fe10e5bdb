/** Putting a verified package in its places. What a compiler downloaded itself is added to, and never replaced. */
import type { Tree } from "../archive/unpack.ts";
import { RocupError } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { RECEIPT_NAME, writeReceipt } from "../cache/receipt.ts";
import { findDamage, linkFiles, missingFiles, replaceFiles } from "../cache/tree_files.ts";
import { temporaryPath } from "../host/files/atomic.ts";
import { exists, lstat } from "../host/files/read.ts";
import { makeFolder, remove, rename } from "../host/files/write.ts";
import { path } from "../host/paths.ts";
import { type PackageReceipt, type Places, placesOf } from "./places.ts";
import type { PackageUrl } from "./url.ts";

/** Moves a staged tree to `src/`, or repairs the `src/` that is there from it. */
export function storePackage(context: Context, url: PackageUrl, { folder, files }: Tree): void {
  const { home, src, view } = placesOf(context, url);
  const scratch = context.layout.packages;
  if (view === home || exists(path.join(home, url.entry))) checkFitsBesideSrc(files);

  const staged = `${folder}.home`;
  const stagedSrc = path.join(staged, "src");
  makeFolder(staged);
  rename(folder, stagedSrc);
  writeReceipt<PackageReceipt>(staged, { url: url.text, hash: url.hash, files });
  // An alpha trusts any folder at its path, so when that is `home` it must be whole from its first moment.
  if (view === home) linkFiles(stagedSrc, staged, files);
  context.usage.grew = true;
  if (renameIfVacant(staged, home)) return;

  if (!lstat(home)?.isDirectory()) throw inTheWay(home);
  rename(path.join(staged, RECEIPT_NAME), path.join(home, RECEIPT_NAME));
  if (renameIfVacant(stagedSrc, src)) return;
  if (!lstat(src)?.isDirectory()) throw inTheWay(src);
  replaceFiles({ from: stagedSrc, to: src, scratch }, files.filter((file) => findDamage(src, file)));
}

/** Links whatever the compiler's place lacks. */
export function restoreView({ home, src, view, viewRoot }: Places, files: Tree["files"]): void {
  const missing = missingFiles(view, files);
  if (missing.length === 0) return;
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
  // The compiler takes `main.roc` as the sign of a whole package, so it goes last.
  const inOrder = missingFiles(view, files).sort((a, b) =>
    Number(a.path === "main.roc") - Number(b.path === "main.roc")
  );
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

function checkFitsBesideSrc(files: Tree["files"]): void {
  const clash = files.map((file) => file.path.split("/")[0] ?? "")
    .find((name) => ["src", "build", RECEIPT_NAME].includes(name.toLowerCase()));
  if (clash === undefined) return;
  throw new RocupError(`the package has a \`${clash}\` of its own, and a URL with no path puts that where rocup's is`, {
    hints: ["let `roc` download this package itself, or publish it at a URL with a path"],
  });
}

function inTheWay(place: string): RocupError {
  return new RocupError(`${place} is in the way, and is not a folder`, { hints: ["move it away, and try again"] });
}
