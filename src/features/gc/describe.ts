import { readPackageReceipt } from "../../core/packages/places.ts";
import { path } from "../../system/host/paths.ts";
import type { Found } from "./entry.ts";
import { isPackage } from "./find_packages.ts";

/** A name that a person knows an entry by: a nightly's tag, or where a package came from. */
export function describeEntry(entry: Found): string {
  if (entry.compiler) return entry.compiler.version;
  if (entry.leftover) return entry.name;
  if (!isPackage(entry)) return entry.name.replace(/^([\w-]{8})[\w-]{35}\//, "project $1… for ");
  const [home] = entry.homes;
  const [view] = entry.views;
  const address = home && readPackageReceipt(home.path)?.url.replace(/^https?:\/\//, "");
  const origin = address ?? (view ? path.relative(view.top, view.path) : entry.name);
  const [beforeHash] = origin.replace("/releases/download/", "/").split(entry.name);
  return `${beforeHash}${entry.name.slice(0, 8)}…`;
}
