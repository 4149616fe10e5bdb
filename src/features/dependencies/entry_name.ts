/** What a package is called in a header. */
import type { Context } from "../../core/cache/context.ts";
import type { Header } from "../../core/headers/header.ts";
import { parseReleaseAddress } from "../../core/packages/github_address.ts";
import { bundleName, type PackageUrl } from "../../core/packages/url.ts";
import { RocupError } from "../../system/base/errors.ts";
import { parseTag } from "./choose_release.ts";

/** What Roc's own examples call a platform. */
export const PLATFORM_NAME = "pf";

/** Words that Roc would not read as a name there. */
const RESERVED = new Set(
  ("roc platform app package packages module hosted import imports exposes exposing provides requires targets as if " +
    "else match when is then and or for in while var where with return break crash dbg expect generates implements interface")
    .split(" "),
);

export function isEntryName(name: string): boolean {
  return /^[a-z]\w*$/.test(name) && !RESERVED.has(name);
}

/** From a repository's or a folder's name. */
export function toEntryName(name: string): string {
  return name.toLowerCase().replace(/^roc[-_]|[-_.]roc$/, "").replace(/\W+/g, "_");
}

export function nameForUrl(context: Context, url: PackageUrl): string {
  const repository = parseReleaseAddress(url.text, context.settings.values["github-api"])?.repository.split("/")[1];
  const folder = url.address.split("/").slice(3, -1).findLast((segment) => !parseTag(segment));
  return toEntryName(repository ?? (bundleName(url) || folder) ?? "");
}

export function checkEntryName(header: Header, name: string): string {
  const why = !isEntryName(name)
    ? `\`${name}\` cannot be a package's name in Roc`
    : header.record?.fields.some((field) => field.name.text === name) && `the header already has a \`${name}\``;
  if (!why) return name;
  throw new RocupError(why, { hints: ["choose one with --as NAME: a small letter, then letters, digits and `_`"] });
}
