import { realPath } from "../../system/host/files/read.ts";
import type { Host } from "../../system/host/host.ts";
import { ancestors, isInside, path } from "../../system/host/paths.ts";

/**
 * How a link or script in the bin folder spells `target`: relative when the two would move together, as they do with a
 * renamed home, and otherwise in full. The system takes `..` from where the bin folder really is.
 */
export function pathFromBin({ folders }: Host, target: string): string {
  const bin = realPlace(folders.bin);
  const home = realPlace(folders.home);
  // Links below the home folder stay in the path, so that a `~/.cache` which leads elsewhere is still followed.
  const place = isInside(target, folders.home)
    ? path.join(home, path.relative(folders.home, target))
    : path.join(realPlace(path.dirname(target)), path.basename(target));
  const shareFolder = bin.split(path.sep)[1] === place.split(path.sep)[1];
  return shareFolder && isInside(bin, home) === isInside(place, home) ? path.relative(bin, place) || "." : target;
}

/** The full path that a link or script at `file` means by `spelled`. */
export function resolveFrom(file: string, spelled: string): string {
  return path.resolve(realPlace(path.dirname(file)), spelled);
}

/** Follows links as far as the path exists. */
export function realPlace(place: string): string {
  for (const folder of ancestors(place)) {
    const real = realPath(folder);
    if (real !== undefined) return path.join(real, path.relative(folder, place));
  }
  return place;
}
