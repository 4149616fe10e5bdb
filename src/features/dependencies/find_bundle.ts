/** From `OWNER/REPO`, with or without a version, to one package's address. */
import type { Context } from "../../core/cache/context.ts";
import { readHeader } from "../../core/headers/read_header.ts";
import type { Generation } from "../../core/headers/syntax.ts";
import { isUrl, type PackageUrl, parsePackageUrl } from "../../core/packages/url.ts";
import { RocupError, UsageError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { path } from "../../system/host/paths.ts";
import { fetchPackages } from "../sync/fetch.ts";
import { bundlesFor, highestFirst, urlGeneration } from "./choose_release.ts";
import { findPackageRelease, findRepository, listPackageReleases } from "./package_releases.ts";

/** `server` is set if the name was written with `github.com/`. */
export type PackageSource = { url: PackageUrl } | { repository: string; server?: "public"; version?: string };

const GENERATION_NAMES: Record<Generation, string> = {
  old: "the old compiler (the alphas)",
  current: "the current compiler",
};

export function parseSource(text: string): PackageSource {
  const named = /^((?:https:\/\/)?github\.com\/)?(\w[\w-]*\/[\w.-]*?\w[\w.-]*?)(?:\.git)?\/?(?:@(\S+))?$/.exec(text);
  if (named?.[2]) return { repository: named[2], server: named[1] ? "public" : undefined, version: named[3] };
  if (isUrl(text)) return { url: parsePackageUrl(text) };
  throw new UsageError("it is neither OWNER/REPO nor a package address", {
    hints: ["for example: roc-lang/basic-cli; or for `add`, the path of a package on this disk: ../json"],
  });
}

export function isTagOf(version: string, tag: string): boolean {
  return tag.replace(/^v/i, "") === version.replace(/^v/i, "");
}

/** `command` holds the arguments that a hint puts between `rocup` and another package. */
export async function findBundle(
  context: Context,
  source: PackageSource,
  { generation, command = ["add"] }: { generation: Generation; command?: string[] },
): Promise<PackageUrl> {
  const compiler = GENERATION_NAMES[generation];
  if ("url" in source) {
    if (urlGeneration(source.url) === generation) return source.url;
    throw new RocupError(`it is for ${GENERATION_NAMES[urlGeneration(source.url)]}, and the project uses ${compiler}`, {
      hints: ["take another release of it, or pin another compiler first: rocup pin VERSION"],
    });
  }
  const { repository, version } = source;
  const { server, releases } = source.server
    ? { server: source.server, releases: await listPackageReleases(context, { server: source.server, repository }) }
    : await findRepository(context, repository);
  // The suggested command has to use the same server as this one.
  const name = source.server ? `github.com/${repository}` : repository;
  const all = highestFirst(releases).filter((each) => bundlesFor(each, generation).length > 0);
  // Tags that are just a number are those of the repository's own package.
  const numbered = all.filter((each) => each.version.family === "");
  const fitting = numbered.length > 0 ? numbered : all;
  const newestOfEach = [...Map.groupBy(fitting, (each) => each.version.family).values()].map(([each]) => each?.tag);
  if (version === undefined && newestOfEach.length > 1) {
    throw new RocupError(`the tags of ${repository} name several packages`, {
      hints: newestOfEach.slice(0, 5).map((tag) => commandHint`rocup ${command} ${`${name}@${tag}`}`),
    });
  }
  const release = version === undefined
    ? fitting.find(({ prerelease }) => !prerelease)
    : releases.find(({ tag }) => isTagOf(version, tag)) ??
      await findPackageRelease(context, { server, repository, tag: version });
  const [bundle, ...others] = release ? bundlesFor(release, generation) : [];
  if (bundle && others.length === 0) return bundle;
  if (bundle) {
    throw new RocupError(`${release?.tag} holds several bundles`, {
      details: [bundle, ...others].map(({ text }) => text),
      hints: [commandHint`name the one that you want: rocup ${command} URL`],
    });
  }
  const [newest] = fitting;
  throw new RocupError(`${repository} has no release${version ? ` ${version}` : ""} with a package for ${compiler}`, {
    hints: [
      newest
        ? `its newest ${newest.prerelease ? "is a prerelease" : "that has one"}: ` +
          commandHint`rocup ${command} ${`${name}@${newest.tag}`}`
        : commandHint`if it has one elsewhere, give that address: rocup ${command} URL`,
    ],
  });
}

/** Puts it in the cache. `main` is the file with its header. */
export async function fetchBundle(context: Context, url: PackageUrl): Promise<{ main: string; isPlatform: boolean }> {
  const { packages, failures: [failure] } = await fetchPackages(context, [url.text], { skipSuperseded: true });
  if (failure) throw failure;
  const main = path.join(packages.find(({ hash }) => hash === url.hash)?.path ?? "", url.entry);
  const kind = readHeader(main, { isCached: true })?.kind;
  if (kind === "package" || kind === "platform") return { main, isPlatform: kind === "platform" };
  throw new RocupError(`its ${url.entry} is neither a package nor a platform`, { hints: ["check the address"] });
}
