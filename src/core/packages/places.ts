/** Where a package lies: in rocup's own folder, and as hard links in the place where its compiler looks. */
import { exists, isSymlink, listFolder } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import type { EntryKey } from "../cache/layout.ts";
import { readReceipt, type Receipt } from "../cache/receipt.ts";
import { findSymlinks } from "../cache/symlinks.ts";
import { isCurrentHash, type PackageUrl } from "./url.ts";

export interface PackageReceipt extends Receipt {
  url: string;
  hash: string;
}

export interface Places {
  /** `packages/<host>/<hash>`: holds `src/`, `build/` and the receipt. */
  home: string;
  src: string;
  /** Where the compiler looks. For an alpha's URL with no path, this is `home` itself. */
  view: string;
  /** The `packages` folder that holds the view. */
  viewRoot: string;
}

export function packageKey({ hash }: { hash: string }): EntryKey {
  return `package/${hash}`;
}

export function placesOf({ layout, folders, os }: Context, { host, hash, alphaPath }: PackageUrl): Places {
  const home = path.join(layout.packages, host, hash);
  const viewRoot = alphaPath ? layout.packages : folders.currentPackages;
  const view = path.join(viewRoot, ...alphaPath ?? [], hash);
  const isHome = os === "linux" ? view === home : view.toLowerCase() === home.toLowerCase();
  return { home, src: path.join(home, "src"), view: isHome ? home : view, viewRoot };
}

export function readPackageReceipt(home: string): PackageReceipt | undefined {
  const receipt = readReceipt<PackageReceipt>(home, ["url", "hash"]);
  return receipt?.hash === path.basename(home) ? receipt : undefined;
}

/** The user's symlinks in rocup's own copy of a package. If there are any, that copy is neither repaired nor used. */
export function symlinksInHome(home: string): string[] {
  const src = path.join(home, "src");
  const outermost = [home, src].find(isSymlink);
  return outermost === undefined ? findSymlinks(src, readPackageReceipt(home)?.files ?? []) : [outermost];
}

/** The names of the folders in `packages/` that hold rocup's own copies, one for each host. */
export function listHosts({ layout }: Context): string[] {
  return listFolder(layout.packages)
    .filter((child) => child.isDirectory() && !isCurrentHash(child.name) && !child.name.startsWith("."))
    .map(({ name }) => name);
}

/** Lists the hosts once, and then finds a hash under any of them: one hash can be published in several places. */
export function homeFinder(context: Context): (hash: string) => string[] {
  const { layout } = context;
  let hosts: string[] | undefined;
  return (hash) => {
    hosts ??= listHosts(context);
    return hosts.map((host) => path.join(layout.packages, host, hash)).filter((home) => exists(`${home}/src`));
  };
}

/** A folder that holds the package now, whether rocup or the compiler put it there. */
export function findCached(context: Context, url: PackageUrl): string | undefined {
  const { home, src, view } = placesOf(context, url);
  if (exists(path.join(src, url.entry)) && readPackageReceipt(home)) return src;
  if (exists(path.join(view, url.entry))) return view;
  return readPackageReceipt(home) && exists(src) ? src : undefined;
}
