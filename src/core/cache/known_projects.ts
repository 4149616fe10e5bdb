import { exists, isFile } from "../../system/host/files/read.ts";
import { ancestors, isInside, path } from "../../system/host/paths.ts";
import type { Context } from "./context.ts";
import type { EntryKey } from "./layout.ts";

/**
 * Tells gc about a project, by its `.roc` file or `.roc-version`. gc reads the file again each time;
 * `needs` is what it falls back on when it cannot.
 */
export function rememberProject(context: Context, file: string | undefined, needs: EntryKey[]): void {
  if (file !== undefined && isFile(file)) rememberReadProject(context, file, needs);
}

/** The same for a file that has just been read, and so needs no second look. */
export function rememberReadProject(context: Context, file: string, needs: EntryKey[]): void {
  // A cached package that counted as a project would keep itself for ever.
  if (isInside(file, context.layout.packages) || isInside(file, context.folders.currentPackages)) return;
  const { projects } = context.usage;
  projects.set(file, [...new Set([...projects.get(file) ?? [], ...needs])]);
}

/** Where a remembered path is now. If its parent folders are gone, it is looked for in today's home folder. */
export function followMovedHome({ folders }: Context, place: string): string {
  if (exists(place)) return place;
  const gone = ancestors(path.dirname(place)).filter((folder) => !exists(folder)).reverse();
  return gone.map((folder) => path.join(folders.home, path.relative(folder, place))).find(exists) ?? place;
}
