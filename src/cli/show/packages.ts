/** The words and JSON that the package commands share. */
import { count } from "../../base/units.ts";
import type { Context } from "../../cache/context.ts";
import type { Fetched, FetchedPackage } from "../../packages/fetch.ts";
import type { Output } from "../output.ts";
import { styled } from "../style.ts";

export function packageJson({ url, hash, path }: FetchedPackage): Record<string, string> {
  return { url, hash, path };
}

export function showFetched(out: Output, { packages, failures }: Fetched): void {
  const downloaded = packages.filter((each) => each.downloaded);
  out.table(downloaded.map(({ url }) => [styled("green", "Fetched"), url]));
  const ready = `${count(packages.length, "package")} ready, ${downloaded.length} downloaded`;
  if (failures.length > 0) out.print(`${ready}; ${count(failures.length, "error")}`);
  else out.print(packages.length > 0 ? ready : "No packages are needed");
}

export function warnIfHiddenFromRoc(context: Context, packages: FetchedPackage[]): void {
  if (!context.folders.hiddenFromRoc || packages.length === 0) return;
  context.log.warn("roc will not look for packages in ROCUP_CACHE_DIR", {
    hints: ["set XDG_CACHE_HOME instead, which moves the cache for both rocup and roc"],
  });
}
