/** Getting a package that the cache does not hold whole. The caller shares the cache lock. */
import type { Tree } from "../../system/archive/unpack.ts";
import { LIMITS } from "../../system/base/limits.ts";
import { NO_PROGRESS, type Progress } from "../../system/base/log.ts";
import { withStaging } from "../../system/host/files/atomic.ts";
import { exists } from "../../system/host/files/read.ts";
import { isWindows } from "../../system/host/host.ts";
import { path } from "../../system/host/paths.ts";
import { BadContentError } from "../../system/net/download.ts";
import type { Location } from "../../system/net/location.ts";
import type { Context } from "../cache/context.ts";
import { type Archive, type Destination, downloadArchive } from "../cache/download_archive.ts";
import { findSymlinks, symlinkInTheWay } from "../cache/symlinks.ts";
import { findDamage, linkFiles, restoreLinksAndModes } from "../cache/tree_files.ts";
import { locatePackage } from "./locate_package.ts";
import { placesOf, readPackageReceipt, symlinksInHome } from "./places.ts";
import { storePackage } from "./store.ts";
import { packageChecksum, type PackageUrl } from "./url.ts";

export function packageArchive(context: Context, url: PackageUrl, location: Location): Archive {
  // Today's compiler makes no symlinks, and the alphas do.
  const symlinks = url.alphaPath !== undefined && !isWindows(context);
  return {
    kind: "package",
    location,
    format: url.format,
    checksum: packageChecksum(url),
    rules: { maxBytes: LIMITS.packageBytes, windows: isWindows(context), symlinks },
  };
}

/** Fills `src/`, from a copy on this disk if there is a sound one. Returns whether it had to download. */
export function installPackage(
  context: Context,
  url: PackageUrl,
  { homes, progress }: { homes: string[]; progress: Progress },
): Promise<boolean> {
  return withStaging(context.layout.packages, async (staging) => {
    const [symlink] = symlinksInHome(placesOf(context, url).home);
    if (symlink !== undefined) throw symlinkInTheWay(symlink, "rocup sync");
    const local = linkSoundCopy(context, url, { homes, staging }) ??
      await unpackLeftArchive(context, url, { staging, progress: NO_PROGRESS });
    const download = (): Promise<Tree> =>
      downloadArchive(context, packageArchive(context, url, locatePackage(context, url)), { staging, progress });
    storePackage(context, url, local ?? await download());
    return local === undefined;
  });
}

/** The same hash may be here under another host, or survive in the compiler's place. */
function linkSoundCopy(
  context: Context,
  url: PackageUrl,
  { homes, staging }: { homes: string[]; staging: string },
): Tree | undefined {
  const { home, view } = placesOf(context, url);
  for (const candidate of new Set([home, ...homes])) {
    const files = readPackageReceipt(candidate)?.files;
    if (!files || symlinksInHome(candidate).length > 0) continue;
    const src = path.join(candidate, "src");
    if (exists(src)) restoreLinksAndModes(src, files, staging);
    // A hard link to a file in the user's working copy would change whenever the user edits that file.
    const sound = [src, view].filter((from) => findSymlinks(from, files).length === 0)
      .find((from) => !files.some((file) => findDamage(from, file)));
    if (!sound) continue;
    const folder = path.join(staging, "tree");
    linkFiles(sound, folder, files);
    return { folder, files };
  }
  return undefined;
}

/** Today's compiler leaves the archive inside a package that it downloaded. */
async function unpackLeftArchive(
  context: Context,
  url: PackageUrl,
  destination: Destination,
): Promise<Tree | undefined> {
  const file = path.join(placesOf(context, url).view, `${url.hash}.tar.zst`);
  if (url.alphaPath || !exists(file)) return undefined;
  return await downloadArchive(context, packageArchive(context, url, { file }), destination)
    .catch((error) => error instanceof BadContentError ? undefined : Promise.reject(error));
}
