/** Where a source's artifact belongs: `build/<project hash>/<roc version>/<content hash>`. */
import fs from "node:fs";
import path from "node:path";
import { base64url, createBlake3 } from "../cache/checksum.ts";
import type { Context } from "../cache/context.ts";
import type { EntryKey } from "../cache/layout.ts";
import { findInstalled } from "../compilers/installed.ts";
import { resolveRelease } from "../compilers/resolve.ts";
import { findWish, requireActive } from "../compilers/selection.ts";
import { isAlpha } from "../compilers/identity.ts";
import { parseVersion } from "../compilers/version.ts";
import { RocupError } from "../host/errors.ts";
import { isInside, realPath } from "../host/files.ts";
import { machineTarget } from "../host/target.ts";
import { homeFinder, packageKey, readPackageReceipt } from "../packages/places.ts";
import { isAlphaHash, isCurrentHash } from "../packages/url.ts";
import { isFile, startAt } from "../projects/find_pin.ts";

/** A project, as built by one compiler. */
export interface BuildTarget {
  /** The project's main file. */
  main: string;
  /** A compiler's version; by default the project's. */
  roc?: string;
}

/** A folder of artifacts, and the cache entry that it belongs to. */
export interface Shelf {
  folder: string;
  key: EntryKey;
}

export interface Project extends Shelf {
  /** The real path of the main file. */
  main: string;
  version: string;
}

export async function locateProject(context: Context, target: BuildTarget): Promise<Project> {
  const main = realFile(context, target.main);
  const version = await versionName(context, path.resolve(context.cwd, target.main), target.roc);
  // The path is hashed, not the contents, so that editing the main file keeps the other artifacts.
  const name = `${await hashBytes(Buffer.from(main))}/${version}`;
  return { main, version, folder: path.join(context.layout.builds, name), key: `build/${name}` };
}

export async function locateArtifact(
  context: Context,
  project: Project,
  source: string,
): Promise<Shelf & { hash: string; file: string }> {
  const real = realFile(context, source);
  const hash = await hashBytes(fs.readFileSync(real));
  const { folder, key } = packageShelf(context, real, project.version) ?? project;
  return { folder, key, hash, file: path.join(folder, hash) };
}

/** A source in a cached package keeps its artifacts with the package, where every project shares them. */
function packageShelf(context: Context, source: string, version: string): Shelf | undefined {
  const root = [context.layout.packages, context.folders.currentPackages].map(realPath)
    .find((folder) => folder !== undefined && isInside(source, folder));
  const hashes = root === undefined ? [] : path.relative(root, source).split(path.sep);
  const homes = hashes.filter((name) => isCurrentHash(name) || isAlphaHash(name)).flatMap(homeFinder(context));
  // With one hash under several hosts, the first in name order holds the artifacts of all.
  const home = homes.sort().find(readPackageReceipt);
  return home === undefined
    ? undefined
    : { folder: path.join(home, "build", version), key: packageKey({ hash: path.basename(home) }) };
}

/** The name that the compiler is stored under, so that every spelling of a version shares its artifacts. */
async function versionName(context: Context, main: string, given: string | undefined): Promise<string> {
  const spec = given === undefined ? findWish(context, startAt(main))?.spec : parseVersion(given);
  if (!spec) return requireActive(context).name;
  if ("commit" in spec) return spec.commit.slice(0, 7);
  if (spec.kind === "release") return isAlpha(spec.name) ? spec.name : spec.name.toUpperCase();
  const installed = findInstalled(context, spec);
  return installed?.name ?? (await resolveRelease(context, spec, await machineTarget(context))).release.name;
}

function realFile(context: Context, given: string): string {
  const file = path.resolve(context.cwd, given);
  if (isFile(file)) return fs.realpathSync(file);
  throw new RocupError(`there is no file ${file}`, { hints: ["MAIN and SOURCE are .roc files"] });
}

async function hashBytes(bytes: Uint8Array): Promise<string> {
  const hasher = await createBlake3(base64url);
  hasher.update(bytes);
  return hasher.finish();
}
