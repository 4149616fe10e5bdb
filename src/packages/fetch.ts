import { explain, type RocupError } from "../base/errors.ts";
import { isUnusable, unless } from "../base/expected_errors.ts";
import { type Progress, withProgress } from "../base/log.ts";
import { compareText } from "../base/units.ts";
import type { Context } from "../cache/context.ts";
import { rememberReadProject } from "../cache/known_projects.ts";
import { whileAdding, whileDownloading } from "../cache/locks.ts";
import { describeFiles, missingFiles } from "../cache/tree_files.ts";
import { pinFinder } from "../headers/find_pin.ts";
import { exists } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { findCached, homeFinder, packageKey, placesOf, readPackageReceipt } from "./places.ts";
import { linkIfWhole } from "./store.ts";
import type { PackageUrl } from "./url.ts";
import { walkGraph, type WalkOptions } from "./walk.ts";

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
}

/**
 * Downloads and verifies all that some files need, and puts each package where its compiler looks.
 *
 * @param inputs Roc files, folders of them, and package addresses.
 * @returns One bad file or package is among the `failures`, and does not stop the rest.
 * @example await fetchPackages(context, ["examples"], { recursive: true })
 */
export function fetchPackages(context: Context, inputs: string[], options: WalkOptions = {}): Promise<Fetched> {
  const findPinOf = pinFinder(options.roots);
  const fetched = new Map<string, FetchedPackage>();
  const started = new Set<string>();
  const findHomes = homeFinder(context);
  const label = (): string => `${fetched.size}/${started.size} packages`;

  return whileAdding(context, () =>
    withProgress(context.log, label, async (progress) => {
      async function obtain(url: PackageUrl): Promise<string> {
        started.add(url.hash);
        const twin = fetched.get(url.hash);
        // A host's folder made during this fetch is not in the finder's list yet.
        const homes = (): string[] => [...findHomes(url.hash), ...twin ? [twin.path.replace(/[/\\]src$/, "")] : []];
        const result = await ensurePackage(context, url, { homes, progress });
        fetched.set(url.hash, twin ?? { url: url.text, hash: url.hash, ...result });
        context.usage.entries.add(packageKey(url));
        return result.path;
      }
      const { projects, failures } = await walkGraph(context, { ...options, inputs, obtain });
      for (const [file, hashes] of projects) {
        // A bad pin is for `run` to report, and does not stop packages.
        const pin = unless(isUnusable, () => findPinOf({ folder: path.dirname(file), file }));
        rememberReadProject(context, file, [
          ...pin ? [`compiler/${pin.text}` as const] : [],
          ...hashes.map((hash) => packageKey({ hash })),
        ]);
      }
      return { packages: [...fetched.values()].sort((a, b) => compareText(a.url, b.url)), failures };
    }));
}

async function ensurePackage(
  context: Context,
  url: PackageUrl,
  { homes, progress }: { homes(): string[]; progress: Progress },
): Promise<{ path: string; downloaded: boolean }> {
  const places = placesOf(context, url);
  if (linkIfWhole(places)) return { path: places.src, downloaded: false };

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
