import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { isFile, listFolder, readSmallText } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { MAIN_FILE, readHeader } from "./read_header.ts";
import { isAppWithNoHeader } from "./syntax.ts";

/** The `.roc` files in a folder, sorted. Going deeper skips hidden folders, `node_modules` and links to folders. */
export function rocFilesIn(folder: string, recursive: boolean, list = listFolder): string[] {
  return list(folder).flatMap((child) => {
    const file = path.join(folder, child.name);
    if (child.name.startsWith(".")) return [];
    if (child.isDirectory()) return recursive && child.name !== "node_modules" ? rocFilesIn(file, true, list) : [];
    return child.name.endsWith(".roc") && (child.isFile() || isFile(file)) ? [file] : [];
  }).sort();
}

/** The apps, packages and platforms in a folder. */
export function rootsIn(folder: string): string[] {
  return rocFilesIn(folder, false).filter((file) => (readHeader(file)?.kind ?? "none") !== "none");
}

/** The file that stands for a folder: its `main.roc`, or its only app, package or platform. */
export function soleRootIn(folder: string): string | undefined {
  const main = path.join(folder, MAIN_FILE);
  if (isFile(main)) return main;
  const roots = rootsIn(folder);
  return roots.length === 1 ? roots[0] : undefined;
}

export function isHeaderlessApp(file: string): boolean {
  return isAppWithNoHeader(unless(isUnusable, () => readSmallText(file))?.text ?? "");
}
