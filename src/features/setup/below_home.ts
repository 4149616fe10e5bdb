import { realPath } from "../../system/host/files/read.ts";
import type { Host } from "../../system/host/host.ts";
import { isInside, path } from "../../system/host/paths.ts";

/** The way from the home folder to a place inside it, which stays true when the home moves or is someone else's. */
export function belowHome({ folders: { home } }: Host, place: string): string | undefined {
  // Some service accounts have / for a home, and what is below that is not theirs.
  if (path.dirname(home) === home) return undefined;
  const holder = [home, realPath(home) ?? home].find((folder) => isInside(place, folder));
  return holder && path.relative(holder, place);
}
