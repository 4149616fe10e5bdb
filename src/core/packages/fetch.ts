import { explain, type RocupError } from "../../system/base/errors.ts";
import { type Progress, withProgress } from "../../system/base/log.ts";
import { exists } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import { whileAdding, whileDownloading } from "../cache/locks.ts";
import { findSymlinks, warnOfSymlink } from "../cache/symlinks.ts";
import { describeFiles, missingFiles } from "../cache/tree_files.ts";
import type { Rejection } from "./faults.ts";
import {
  findCached,
  homeFinder,
  packageKey,
  type Places,
  placesOf,
  readPackageReceipt,
  symlinksInHome,
} from "./places.ts";
import { isSharedAndWhole, linkIfWhole } from "./store.ts";
import type { PackageUrl } from "./url.ts";
import type { Walk } from "./walk.ts";

/** A package that is whole in the cache. */
export interface FetchedPackage {
  url: string;
  hash: string;
  /** The folder of its files. */
  path: string;
  downloaded: boolean;
}

/** The packages that `fetchPackages` has ready, and why any others are not. */
export interface Fetched {
  /** One for each hash, sorted by URL. */
  packages: FetchedPackage[];
  failures: RocupError[];
  /** Why the compiler will reject some of the files, although their packages are here. */
  rejections: Rejection[];
}

/** Lends `work` a function that puts a package in the cache and returns its folder, under one progress display. */
export function withFetcher<T>(
  context: Context,
  work: (obtain: Walk["obtain"], fetched: Map<string, FetchedPackage>) => Promise<T>,
): Promise<T> {
  const fetched = new Map<string, FetchedPackage>();
  const started = new Set<string>();
  const findHomes = homeFinder(context);
  const label = (): string => `${fetched.size}/${started.size} packages`;
  async function obtain(url: PackageUrl, progress: Progress): Promise<string> {
    started.add(url.hash);
    const twin = fetched.get(url.hash);
    // A host's folder made during this fetch is not in the finder's list yet.
    const homes = (): string[] => [...findHomes(url.hash), ...twin ? [twin.path.replace(/[/\\]src$/, "")] : []];
    const result = await ensurePackage(context, url, { homes, progress });
    fetched.set(url.hash, twin ?? { url: url.text, hash: url.hash, ...result });
    context.usage.entries.add(packageKey(url));
    return result.path;
  }
  return whileAdding(
    context,
    () => withProgress(context.log, label, (progress) => work((url) => obtain(url, progress), fetched)),
  );
}

async function ensurePackage(
  context: Context,
  url: PackageUrl,
  { homes, progress }: { homes(): string[]; progress: Progress },
): Promise<{ path: string; downloaded: boolean }> {
  const places = placesOf(context, url);
  if (isSharedAndWhole(places)) return { path: places.src, downloaded: false };
  const result = await repairOrInstall(context, url, { places, homes, progress });
  const inView = findSymlinks(places.view, readPackageReceipt(places.home)?.files ?? []);
  for (const link of new Set([...symlinksInHome(places.home), ...inView])) warnOfSymlink(context.log, link);
  return result;
}

async function repairOrInstall(
  context: Context,
  url: PackageUrl,
  { places, homes, progress }: { places: Places; homes(): string[]; progress: Progress },
): Promise<{ path: string; downloaded: boolean }> {
  if (linkIfWhole(places)) return { path: places.src, downloaded: false };
  // rocup's own copy cannot be repaired through a symlink, but the compiler does not read that copy.
  if (symlinksInHome(places.home).length > 0 && exists(path.join(places.view, url.entry))) {
    return { path: places.view, downloaded: false };
  }

  const { installPackage } = await import("./install_package.ts");
  try {
    return await whileDownloading(context, packageKey(url), async () => {
      if (linkIfWhole(places)) return { path: places.src, downloaded: false };
      const downloaded = await installPackage(context, url, { homes: homes(), progress });
      linkIfWhole(places);
      return { path: places.src, downloaded };
    });
  } catch (error) {
    // The compiler's own download serves the compiler, though rocup cannot vouch for it.
    if (readPackageReceipt(places.home) || findCached(context, url) !== places.view) throw error;
    if (exists(places.src) && missingFiles(places.view, describeFiles(places.src)).length > 0) throw error;
    const report = context.settings.values.offline ? context.log.detail : context.log.warn;
    report(`keeping the copy of ${url.text} that roc downloaded, unverified: ${explain(error).message}`);
    return { path: places.view, downloaded: false };
  }
}

export function warnIfHiddenFromRoc(context: Context, packages: FetchedPackage[]): void {
  if (!context.folders.hiddenFromRoc || packages.length === 0) return;
  context.log.warn("roc will not look for packages in ROCUP_CACHE_DIR", {
    hints: ["set XDG_CACHE_HOME instead, which moves the cache for both rocup and roc"],
  });
}
